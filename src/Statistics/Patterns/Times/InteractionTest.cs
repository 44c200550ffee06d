using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Statistics.Patterns.Times;

/// <summary>The test of Diggle, Chetwynd, Häggkvist and Morris (1995) for more pairs close in both space and time than by chance.</summary>
/// <remarks>
/// R(r, t) = (K(r, t) − K(r) K(t)) / √V(r, t), and the statistic is Σ R. V is taken over all the surfaces, the observed one too, which
/// keeps the test exact.
/// </remarks>
internal sealed class InteractionTest
{
    /// <param name="surfaces">K(r, t): the observed one first, and then those with permuted times.</param>
    /// <param name="expected">K(r) K(t).</param>
    public InteractionTest(IReadOnlyList<double[]> surfaces, double[] expected)
    {
        double Error(double mean, int cell) => Math.Sqrt(surfaces.Average(surface => Math.Pow(surface[cell] - mean, 2)));
        double[] errors = [.. expected.Select(Error)];

        // Where no permutation changes K, what is left of the difference is rounding.
        bool Varies(int cell) => surfaces.Count > 1 && errors[cell] > 1e-9 * expected[cell];
        double[] ResidualsOf(double[] surface) =>
            [.. surface.Select((k, cell) => Varies(cell) ? (k - expected[cell]) / errors[cell] : double.NaN)];
        double Sum(double[] surface) => ResidualsOf(surface).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Sum();

        Residuals = ResidualsOf(surfaces[0]);
        Result = MonteCarlo.Upper([.. surfaces.Select(Sum)]);
    }

    /// <summary>The observed R(r, t); NaN where K does not vary.</summary>
    public double[] Residuals { get; }

    public TestResult Result { get; }
}
