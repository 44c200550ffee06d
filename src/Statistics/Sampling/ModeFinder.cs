using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Sampling;

/// <summary>Where a narrow posterior lies, and how wide it is: a random walk would take far longer to learn them.</summary>
internal static class ModeFinder
{
    /// <summary>The search covers this far to each side of zero, in coordinates whose prior is about a standard normal.</summary>
    private const double Reach = 5;

    private const int MostEvaluations = 400;

    /// <summary>A log density this near to its peak is within a quarter of a standard deviation of the mode.</summary>
    private const double Tolerance = 0.03;

    /// <summary>The longest step of a finite difference: half of the prior's standard deviation.</summary>
    private const double LongestStep = 0.5;

    /// <summary>Laplace's approximation at the mode that a simplex reaches from a start.</summary>
    public static MixtureProposal Approximate(Func<double[], double> logDensity, double[] start)
    {
        static double[] Point(double[] inCube) => Array.ConvertAll(inCube, u => Reach * (2 * u - 1));
        var search = new Simplex(u => -logDensity(Point(u)), Array.ConvertAll(start, x => (x / Reach + 1) / 2));
        search.Advance(MostEvaluations, Tolerance);
        double[] mode = Point(search.Best);

        // 2f(x) − f(x + h) − f(x − h) ≈ hᵀHh, where H is the negative Hessian.
        double SecondDifference(double[] step) =>
            -2 * search.Value - logDensity([.. mode.Zip(step, (x, h) => x + h)]) - logDensity([.. mode.Zip(step, (x, h) => x - h)]);
        return MixtureProposal.About(mode, InverseFactor(NegativeHessian(SecondDifference, mode.Length), mode.Length));
    }

    /// <summary>The lower triangle of H, by central differences. An entry that is not finite is left at zero.</summary>
    private static double[] NegativeHessian(Func<double[], double> secondDifference, int d)
    {
        double[] sizes = [.. Enumerable.Repeat(0.02, d)];
        double Along(int a, int b) => secondDifference([.. sizes.Select((size, i) => i == a || i == b ? size : 0)]);
        double Resized(double size, int a)
        {
            double difference = Along(a, a);
            return difference > 0 ? Math.Clamp(size / Math.Sqrt(difference), size / 20, LongestStep) : LongestStep;
        }

        // Steps of about one conditional standard deviation average over any roughness of the density.
        for (int round = 0; round < 2; round++)
        {
            sizes = [.. sizes.Select(Resized)];
        }

        double[] diagonal = [.. sizes.Select((_, a) => Along(a, a))];
        double[] hessian = new double[d * d];
        for (int a = 0; a < d; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double difference = a == b ? diagonal[a] : (Along(a, b) - diagonal[a] - diagonal[b]) / 2;
                hessian[a * d + b] = double.IsFinite(difference) ? difference / (sizes[a] * sizes[b]) : 0;
            }
        }

        return hessian;
    }

    /// <summary>The Cholesky factor of the inverse, after raising the diagonal until there is one.</summary>
    private static double[] InverseFactor(double[] hessian, int d)
    {
        // Even the first ridge is not zero, so a direction in which the density is flat gets about the prior's width.
        for (double ridge = 0.5; ; ridge *= 3)
        {
            double[] factor = [.. hessian.Select((value, i) => i % (d + 1) == 0 ? value + ridge : value)];
            double[] inverse = new double[d * d];
            if (!SmallCholesky.TryFactorise(factor, d))
            {
                continue;
            }

            for (int a = 0; a < d; a++)
            {
                inverse[a * (d + 1)] = 1;
                SmallCholesky.SolveLower(factor, d, inverse.AsSpan(a * d, d));
                SmallCholesky.SolveUpper(factor, d, inverse.AsSpan(a * d, d));
            }

            if (SmallCholesky.TryFactorise(inverse, d))
            {
                return [.. inverse.Select((value, i) => i % d <= i / d ? value : 0)];
            }
        }
    }
}
