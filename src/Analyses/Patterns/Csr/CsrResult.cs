using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Testing;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Csr;

/// <summary>A test of randomness with a p-value from theory, where it has one, and one from the simulations.</summary>
/// <param name="Trusted">Whether the theory holds well enough here for the report to use it.</param>
/// <param name="Clustered">Whether the statistic lies on the side of clustering.</param>
internal sealed record CsrTest(string Name, TestResult Result, double Simulated, bool Trusted, bool Clustered)
{
    public double P => Trusted || double.IsNaN(Simulated) ? Result.P : Simulated;
}

internal sealed record ScaleResult(ScaleTest Test, TestResult Result, double Mean, Interval Band);

/// <summary>One study's tests, from its replicates.</summary>
internal sealed class CsrResult
{
    public const double Level = 0.05;

    public CsrResult(Study study, Window window, Quadrats quadrats, IReadOnlyList<ScaleTest> scales, IReadOnlyList<double[]> replicates)
    {
        TestResult Simulated(int place) => MonteCarlo.TwoSided([.. replicates.Select(values => values[place])]);
        (TestResult counts, TestResult nearest, int events) = (Simulated(0), Simulated(1), study.Pattern.Count);
        var envelope = new Envelope(replicates);
        Interval[] bands = envelope.Pointwise(MonteCarlo.Rank(replicates.Count - 1, Level));
        TestResult donnelly = ClarkEvans.Donnelly(window, events, nearest.Statistic);
        bool clustered = double.IsNaN(envelope.Mean[1]) ? donnelly.Statistic < 1 : nearest.Statistic < envelope.Mean[1];
        (Study, Quadrats) = (study, quadrats);
        Tests =
        [
            new(
                "quadrat",
                counts with
                {
                    P = quadrats.P(counts.Statistic),
                },
                counts.P,
                quadrats.Shares.All(share => share == 0 || share * events >= 5),
                counts.Statistic > quadrats.Freedom
            ),
            new("clark-evans", nearest, nearest.P, true, clustered),
            new("donnelly", donnelly, nearest.P, window.IsRectangle, clustered),
        ];
        Scales = [.. scales.Select((scale, s) => new ScaleResult(scale, Simulated(2 + s), envelope.Mean[2 + s], bands[2 + s]))];
    }

    public Study Study { get; }

    public Quadrats Quadrats { get; }

    public IReadOnlyList<CsrTest> Tests { get; }

    public IReadOnlyList<ScaleResult> Scales { get; }
}
