using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Statistics.Patterns.Times;

/// <summary>The test of Diggle, Chetwynd, Häggkvist and Morris (1995) for more pairs close in both space and time than by chance.</summary>
/// <remarks>
/// R(r, t) = (K(r, t) − M(r, t)) / √V(r, t), and the statistic is Σ R. The mean M and the variance V are taken over all the surfaces, the
/// observed one too, which keeps the test exact. For one type, M estimates their K(r) K(t).
/// </remarks>
internal sealed class InteractionTest
{
    /// <param name="surfaces">K(r, t): the observed one first, and then those with permuted times.</param>
    public InteractionTest(IReadOnlyList<double[]> surfaces)
    {
        double[] means = [.. surfaces[0].Select((_, cell) => surfaces.Average(surface => surface[cell]))];
        double Error(double mean, int cell) => Math.Sqrt(surfaces.Average(surface => Math.Pow(surface[cell] - mean, 2)));
        double[] errors = [.. means.Select(Error)];

        // Where no permutation changes K, what is left of the difference is rounding.
        bool Varies(int cell) => errors[cell] > 1e-9 * means[cell];
        double[] ResidualsOf(double[] surface) =>
            [.. surface.Select((k, cell) => Varies(cell) ? (k - means[cell]) / errors[cell] : double.NaN)];
        double Sum(double[] surface) => ResidualsOf(surface).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum();

        Residuals = ResidualsOf(surfaces[0]);
        Result = MonteCarlo.Upper([.. surfaces.Select(Sum)]);
    }

    /// <summary>The observed R(r, t); NaN where K does not vary.</summary>
    public double[] Residuals { get; }

    public TestResult Result { get; }
}
