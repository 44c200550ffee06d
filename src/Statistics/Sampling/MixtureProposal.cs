using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Sampling;

/// <summary>An independence proposal: a mixture of Student densities, and a small share of a standard normal.</summary>
/// <remarks>
/// The normal is the image of a uniform prior, so it bounds the importance weights wherever the likelihood is bounded,
/// whatever the fit has missed. The mixture is fitted to weighted points by EM, as in Cappé et al. (2008).
/// </remarks>
internal sealed class MixtureProposal
{
    /// <summary>Minus twice the log of two uniforms is χ² with this many degrees of freedom, which <see cref="Draw"/> relies on.</summary>
    private const int Freedom = 4;

    /// <summary>The normal's share. It is small, since nearly all of its proposals are rejected where the posterior is narrow.</summary>
    private const double DefensiveShare = 0.04;

    /// <summary>A proposal need only be near its target, so EM stops after this many steps.</summary>
    private const int EmSteps = 15;

    private readonly int _dimension;
    private readonly double[] _logFactors;

    /// <param name="values">For each component: its weight, its centre, and the Cholesky factor of its scale matrix.</param>
    public MixtureProposal(int dimension, double[] values)
    {
        _dimension = dimension;
        Values = values;
        double logConstant =
            SpecialFunctions.GammaLn((Freedom + dimension) / 2.0)
            - SpecialFunctions.GammaLn(Freedom / 2.0)
            - dimension / 2.0 * Math.Log(Freedom * Math.PI);
        _logFactors = new double[values.Length / Stride(dimension)];
        for (int k = 0; k < _logFactors.Length; k++)
        {
            _logFactors[k] = logConstant + Math.Log(Weight(k)) - LogScale(k);
        }
    }

    public double[] Values { get; }

    /// <summary>A proposal of one component.</summary>
    /// <param name="factor">The Cholesky factor of its scale matrix, row by row.</param>
    public static MixtureProposal About(double[] centre, double[] factor) => new(centre.Length, [1, .. centre, .. factor]);

    /// <summary>Proposals of one component each, with equal weights.</summary>
    public static MixtureProposal Blend(int dimension, IReadOnlyList<double[]> components) =>
        new(dimension, [.. components.SelectMany(values => values.Skip(1).Prepend(1.0 / components.Count))]);

    /// <summary>Fits points, stored row by row, whose weights add up to 1.</summary>
    public static MixtureProposal Fit(int dimension, double[] points, double[] weights, int components)
    {
        // EM starts from slices of equal weight along the coordinate that varies most.
        double[] whole = Moments(dimension, points, weights, weights, null);
        int axis = Enumerable.Range(0, dimension).MaxBy(i => Math.Abs(whole[1 + dimension + i * (dimension + 1)]));
        double[][] shares = [.. Enumerable.Range(0, components).Select(_ => new double[weights.Length])];
        double passed = 0;
        foreach (int i in Enumerable.Range(0, weights.Length).OrderBy(i => points[i * dimension + axis]))
        {
            shares[Math.Min(components - 1, (int)((passed + weights[i] / 2) * components))][i] = weights[i];
            passed += weights[i];
        }

        // A Student density is a normal one whose precision has a latent factor. Each point's share is scaled by that factor's mean.
        double[][] scaledShares = [.. shares.Select(share => share.ToArray())];
        MixtureProposal Maximise() =>
            new(dimension, [.. shares.SelectMany((share, k) => Moments(dimension, points, share, scaledShares[k], whole))]);
        MixtureProposal mixture = Maximise();
        for (int step = 0; step < EmSteps && components > 1; step++)
        {
            mixture.Assign(points, weights, shares, scaledShares);
            mixture = Maximise();
        }

        return mixture;
    }

    public ReadOnlySpan<double> Centre(int k) => Values.AsSpan(k * Stride(_dimension) + 1, _dimension);

    /// <summary>Half of the log determinant of a component's scale matrix.</summary>
    public double LogScale(int k) => SmallCholesky.LogDeterminant(Scale(k), _dimension, _dimension);

    public void Draw(RandomStream random, Span<double> point)
    {
        if (random.Uniform() < DefensiveShare)
        {
            DrawStandard(random, point);
            return;
        }

        int k = PickComponent(random);
        double chiSquared = -2 * Math.Log(random.Uniform() * random.Uniform());
        Centre(k).CopyTo(point);
        AddNoise(k, Math.Sqrt(Freedom / chiSquared), random, point);
    }

    /// <summary>Adds a symmetric step that has the shape of one component, for a random walk.</summary>
    public void Step(RandomStream random, double size, Span<double> point) => AddNoise(PickComponent(random), size, random, point);

    public double LogDensity(ReadOnlySpan<double> point)
    {
        double students = 0;
        double logStandard = 0;
        for (int k = 0; k < _logFactors.Length; k++)
        {
            students += WeightedDensity(k, point, out _);
        }

        foreach (double x in point)
        {
            logStandard -= x * x / 2 + Constants.LogSqrt2Pi;
        }

        return Math.Log(double.Lerp(students, Math.Exp(logStandard), DefensiveShare));
    }

    public static void DrawStandard(RandomStream random, Span<double> point)
    {
        foreach (ref double x in point)
        {
            x = random.Normal();
        }
    }

    private static int Stride(int dimension) => 1 + dimension + dimension * dimension;

    /// <summary>The M step of one component. Its scale is shrunk towards that of the whole sample, so that it cannot collapse.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] Moments(int d, double[] points, double[] shares, double[] scaledShares, double[]? whole)
    {
        // The whole sample's scale counts as this much weight.
        const double Shrinkage = 0.008;
        double[] component = new double[Stride(d)];
        Span<double> centre = component.AsSpan(1, d);
        Span<double> scale = component.AsSpan(1 + d);

        // The small starting values give an empty component a weight, a centre and a scale that are finite.
        double weight = 1e-9;
        double scaledWeight = 1e-300;
        for (int i = 0; i < shares.Length; i++)
        {
            weight += shares[i];
            scaledWeight += scaledShares[i];
            for (int a = 0; a < d; a++)
            {
                centre[a] += scaledShares[i] * points[i * d + a];
            }
        }

        for (int a = 0; a < d; a++)
        {
            centre[a] /= scaledWeight;
            for (int b = 0; b <= a; b++)
            {
                double sum = a == b ? 1e-6 : 0;
                for (int i = 0; i < shares.Length; i++)
                {
                    sum += scaledShares[i] * (points[i * d + a] - centre[a]) * (points[i * d + b] - centre[b]);
                }

                for (int k = 0; whole is not null && k <= b; k++)
                {
                    sum += Shrinkage * whole[1 + d + a * d + k] * whole[1 + d + b * d + k];
                }

                scale[a * d + b] = sum / (weight + Shrinkage);
            }
        }

        component[0] = weight;
        return SmallCholesky.TryFactorise(scale, d) ? component : throw new ArithmeticException("The warm-up draws are not finite.");
    }

    /// <summary>The E step: each point's weight in each component, and that times (ν + d) / (ν + δ²), at Mahalanobis distance δ.</summary>
    [MethodImpl(Simd.Hot)]
    private void Assign(double[] points, double[] weights, double[][] shares, double[][] scaledShares)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            double total = 1e-300;
            for (int k = 0; k < shares.Length; k++)
            {
                shares[k][i] = WeightedDensity(k, points.AsSpan(i * _dimension, _dimension), out double squared);
                scaledShares[k][i] = (Freedom + _dimension) / (Freedom + squared);
                total += shares[k][i];
            }

            for (int k = 0; k < shares.Length; k++)
            {
                shares[k][i] *= weights[i] / total;
                scaledShares[k][i] *= shares[k][i];
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private double WeightedDensity(int k, ReadOnlySpan<double> point, out double squaredDistance)
    {
        Span<double> z = stackalloc double[_dimension];
        ReadOnlySpan<double> centre = Centre(k);
        for (int a = 0; a < z.Length; a++)
        {
            z[a] = point[a] - centre[a];
        }

        SmallCholesky.SolveLower(Scale(k), _dimension, z);
        squaredDistance = 0;
        foreach (double value in z)
        {
            squaredDistance += value * value;
        }

        return Math.Exp(_logFactors[k] - (Freedom + _dimension) / 2.0 * Math.Log(1 + squaredDistance / Freedom));
    }

    private int PickComponent(RandomStream random)
    {
        double rest = random.Uniform();
        int last = _logFactors.Length - 1;
        for (int k = 0; k < last; k++)
        {
            rest -= Weight(k);
            if (rest <= 0)
            {
                return k;
            }
        }

        return last;
    }

    private void AddNoise(int k, double size, RandomStream random, Span<double> point)
    {
        Span<double> z = stackalloc double[_dimension];
        foreach (ref double value in z)
        {
            value = size * random.Normal();
        }

        SmallCholesky.AddProduct(Scale(k), z, point);
    }

    private double Weight(int k) => Values[k * Stride(_dimension)];

    private ReadOnlySpan<double> Scale(int k) => Values.AsSpan(k * Stride(_dimension) + 1 + _dimension, _dimension * _dimension);
}
