using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Fitting;

/// <summary>Points of a quadrature: each column of the design at them, and their weights.</summary>
/// <param name="AreEvents">Whether they are events of the pattern, as against dummy points.</param>
internal sealed record DesignBlock(IReadOnlyList<double[]> Columns, double[] Weights, bool AreEvents)
{
    /// <summary>exp(θ · z) at each point.</summary>
    public double[] Intensity(IReadOnlyList<double> coefficients)
    {
        double[] values = new double[Weights.Length];
        for (int k = 0; k < coefficients.Count; k++)
        {
            Vectors.AddScaled(values, coefficients[k], Columns[k]);
        }

        Vectors.Exponentiate(values, 1);
        return values;
    }
}

/// <summary>The θ that maximises Σ θ · z over the events, less Σ w exp(θ · z) over all points (Berman and Turner 1992).</summary>
/// <param name="Covariance">The inverse of the information, row by row. It is the estimates' covariance only for a Poisson process.</param>
internal sealed record LogLinearFit(double[] Coefficients, double[] Covariance, double LogLikelihood, bool Converged)
{
    private const int MaxIterations = 200;

    /// <summary>The points that are summed at a time, so that their products stay in the first-level cache.</summary>
    private const int Chunk = 256;

    /// <summary>The search ends when gᵀI⁻¹g is below this. Its root is about the distance to the maximum, in standard errors.</summary>
    private const double Tolerance = 1e-9;

    public double StandardError(int k) => Math.Sqrt(Covariance[k * Coefficients.Length + k]);

    /// <summary>Newton's method, halving a step until it gains. The function is concave, so this converges from anywhere.</summary>
    /// <param name="start">Null for a constant intensity. The first column is the intercept.</param>
    public static LogLinearFit Maximise(IReadOnlyList<DesignBlock> blocks, double[]? start, CancellationToken cancellation)
    {
        int order = blocks[0].Columns.Count;

        // The sufficient statistics, Σ z over the events. The first is their number.
        double Total(int k) => blocks.Where(block => block.AreEvents).Sum(block => Vectors.Dot(block.Columns[k], block.Columns[0]));
        double[] totals = [.. Enumerable.Range(0, order).Select(Total)];

        // Half an event keeps the logarithm finite for an empty pattern.
        double[] theta = start ?? [Math.Log(Math.Max(totals[0], 0.5) / blocks.Sum(block => block.Weights.Sum())), .. new double[order - 1]];
        double[] gradient = new double[order];
        double[] information = new double[order * order];
        double[] step = new double[order];
        double[] best = theta;
        double greatest = double.NegativeInfinity;
        double stepLength = 1;
        for (int iteration = 0; iteration < MaxIterations && stepLength > 1e-12; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            double logLikelihood = Evaluate(blocks, theta, totals, gradient, information);

            // Near the maximum a step gains less than the sum's rounding error, so a slight fall is accepted.
            if (logLikelihood >= greatest - 1e-10 * Math.Abs(greatest) && Factorise(information, order))
            {
                best = theta;
                greatest = logLikelihood;
                stepLength = 1;
                gradient.CopyTo(step, 0);
                Solve(information, step);
                if (Vectors.Dot(gradient, step) < Tolerance)
                {
                    return new(best, Inverse(information, order), greatest, Converged: true);
                }
            }
            else
            {
                stepLength /= 2;
            }

            theta = [.. best.Zip(step, (value, change) => value + stepLength * change)];
        }

        return new(best, [.. information.Select(_ => double.NaN)], greatest, Converged: false);
    }

    private static double[] Inverse(double[] factor, int order)
    {
        double[] Unit(int k) => [.. Enumerable.Range(0, order).Select(j => j == k ? 1.0 : 0)];
        return [.. Enumerable.Range(0, order).SelectMany(k => Solve(factor, Unit(k)))];
    }

    /// <summary>A column that is zero wherever the intensity is not gets a tiny ridge, and so a vast standard error.</summary>
    private static bool Factorise(double[] information, int order)
    {
        for (int k = 0; k < order; k++)
        {
            information[k * order + k] = information[k * order + k] * (1 + 1e-14) + 1e-14;
        }

        return SmallCholesky.TryFactorise(information, order);
    }

    private static double[] Solve(double[] factor, double[] vector)
    {
        SmallCholesky.SolveLower(factor, vector.Length, vector);
        SmallCholesky.SolveUpper(factor, vector.Length, vector);
        return vector;
    }

    /// <summary>The function, its gradient, and the lower triangle of the information, in chunks that stay in the cache.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Evaluate(
        IReadOnlyList<DesignBlock> blocks,
        double[] theta,
        double[] totals,
        double[] gradient,
        double[] information
    )
    {
        int order = theta.Length;
        Array.Clear(information);
        Span<double> intensities = stackalloc double[Chunk];
        Span<double> masses = stackalloc double[Chunk];
        Span<double> products = stackalloc double[Chunk];
        foreach (DesignBlock block in blocks)
        {
            double[][] columns = [.. block.Columns];
            for (int first = 0; first < block.Weights.Length; first += Chunk)
            {
                int length = Math.Min(Chunk, block.Weights.Length - first);
                Span<double> intensity = intensities[..length];
                Span<double> mass = masses[..length];
                Span<double> product = products[..length];
                intensity.Clear();
                mass.Clear();
                for (int k = 0; k < order; k++)
                {
                    Vectors.AddScaled(intensity, theta[k], columns[k].AsSpan(first));
                }

                Vectors.Exponentiate(intensity, 1);
                Vectors.AddProduct(mass, intensity, block.Weights.AsSpan(first));
                for (int k = 0; k < order; k++)
                {
                    product.Clear();
                    Vectors.AddProduct(product, mass, columns[k].AsSpan(first));
                    for (int j = 0; j <= k; j++)
                    {
                        information[k * order + j] += Vectors.Dot(product, columns[j].AsSpan(first));
                    }
                }
            }
        }

        // The first column is 1, so the information's first column is Σ wλz, and its first entry Σ wλ.
        for (int k = 0; k < order; k++)
        {
            gradient[k] = totals[k] - information[k * order];
        }

        return Vectors.Dot(theta, totals) - information[0];
    }
}
