using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Sampling;

/// <summary>Where a narrow posterior lies, and how wide it is: a random walk would take far longer to learn them.</summary>
internal static class ModeFinder
{
    /// <summary>The search covers this far to each side of zero, in coordinates whose prior is about a standard normal.</summary>
    private const double Reach = 5;

    private const int MostEvaluations = 400;

    /// <summary>Laplace's approximation at the mode that a simplex reaches from a start.</summary>
    public static MixtureProposal Approximate(Func<double[], double> logDensity, double[] start)
    {
        static double[] Point(double[] inCube) => Array.ConvertAll(inCube, u => Reach * (2 * u - 1));
        Simplex search = new Simplex(u => -logDensity(Point(u)), Array.ConvertAll(start, x => (x / Reach + 1) / 2)).Advance(
            MostEvaluations,
            0.03
        );
        double[] mode = Point(search.Best);
        int d = mode.Length;
        double Fall(double[] step) =>
            -2 * search.Value - logDensity([.. mode.Zip(step, (x, h) => x + h)]) - logDensity([.. mode.Zip(step, (x, h) => x - h)]);
        double[] Step(int a, int b, double[] sizes) => [.. sizes.Select((size, i) => i == a || i == b ? size : 0)];

        // Steps of about one conditional standard deviation average over any roughness of the density.
        double[] sizes = [.. mode.Select(_ => 0.02)];
        for (int round = 0; round < 2; round++)
        {
            sizes =
            [
                .. sizes.Select(
                    (size, a) => Fall(Step(a, a, sizes)) is > 0 and double fall ? Math.Clamp(size / Math.Sqrt(fall), size / 20, 0.5) : 0.5
                ),
            ];
        }

        double[] own = [.. sizes.Select((_, a) => Fall(Step(a, a, sizes)))],
            curvature = new double[d * d];
        for (int a = 0; a < d; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                double bend = a == b ? own[a] : (Fall(Step(a, b, sizes)) - own[a] - own[b]) / 2;
                curvature[a * d + b] = double.IsFinite(bend) ? bend / (sizes[a] * sizes[b]) : 0;
            }
        }

        return new(d, [1, .. mode, .. InverseFactor(curvature, d)]);
    }

    /// <summary>The Cholesky factor of the inverse, after raising the diagonal until there is one.</summary>
    private static double[] InverseFactor(double[] curvature, int d)
    {
        for (double ridge = 0.5; ; ridge *= 3)
        {
            double[] factor = [.. curvature.Select((value, i) => i % (d + 1) == 0 ? value + ridge : value)],
                inverse = new double[d * d];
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
