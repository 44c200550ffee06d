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
    private const int MaxIterations = 200,
        Chunk = 256;

    public double StandardError(int k) => Math.Sqrt(Covariance[k * Coefficients.Length + k]);

    /// <summary>Newton's method, halving a step until it climbs. The function is concave, so this converges from anywhere.</summary>
    /// <param name="start">Null for a constant intensity. The first column is the intercept.</param>
    public static LogLinearFit Maximise(IReadOnlyList<DesignBlock> blocks, double[]? start, CancellationToken cancellation)
    {
        int order = blocks[0].Columns.Count;
        double[] totals =
        [
            .. Enumerable
                .Range(0, order)
                .Select(k => blocks.Where(block => block.AreEvents).Sum(block => Vectors.Dot(block.Columns[k], block.Columns[0]))),
        ];
        double[] theta = start ?? [Math.Log(Math.Max(totals[0], 0.5) / blocks.Sum(block => block.Weights.Sum())), .. new double[order - 1]];
        double[] gradient = new double[order],
            information = new double[order * order],
            step = new double[order],
            best = theta;
        double height = double.NegativeInfinity,
            share = 1;
        for (int iteration = 0; iteration < MaxIterations && share > 1e-12; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            double reached = Evaluate(blocks, theta, totals, gradient, information);
            if (reached >= height - 1e-10 * Math.Abs(height) && Factorise(information, order))
            {
                (best, height, share) = (theta, reached, 1);
                gradient.CopyTo(step, 0);
                Solve(information, step);
                if (Vectors.Dot(gradient, step) < 1e-9)
                {
                    return new(
                        best,
                        [.. Enumerable.Range(0, order).SelectMany(k => Solve(information, [.. best.Select((_, j) => j == k ? 1.0 : 0)]))],
                        height,
                        true
                    );
                }
            }
            else
            {
                share /= 2;
            }

            theta = [.. best.Zip(step, (value, change) => value + share * change)];
        }

        return new(best, [.. information.Select(_ => double.NaN)], height, false);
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
        Span<double> intensities = stackalloc double[Chunk],
            masses = stackalloc double[Chunk],
            products = stackalloc double[Chunk];
        foreach (DesignBlock block in blocks)
        {
            double[][] columns = [.. block.Columns];
            for (int first = 0; first < block.Weights.Length; first += Chunk)
            {
                int length = Math.Min(Chunk, block.Weights.Length - first);
                Span<double> intensity = intensities[..length],
                    mass = masses[..length],
                    product = products[..length];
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

        for (int k = 0; k < order; k++)
        {
            gradient[k] = totals[k] - information[k * order];
        }

        return Vectors.Dot(theta, totals) - information[0];
    }
}
