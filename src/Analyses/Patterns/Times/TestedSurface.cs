using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Testing;
using ActorGeo.Statistics.Patterns.Times;

namespace ActorGeo.Analyses.Patterns.Times;

/// <summary>K(r, t) of one study, with its envelopes and tests. Its arrays have a cell for each r and t, with t running fastest.</summary>
internal sealed class TestedSurface
{
    /// <param name="replicates">The observed one first.</param>
    public TestedSurface(Study study, IReadOnlyList<SpaceTimeSummary> replicates, EnvelopeSpec spec)
    {
        double[][] surfaces = [.. replicates.Select(replicate => replicate.K)];
        Study = study;
        Margins = replicates[0].Margins!;
        Observed = surfaces[0];
        Expected = [.. Margins.Space.SelectMany(space => Margins.Time.Select(time => space * time))];

        var envelope = new Envelope(surfaces);
        Pointwise = envelope.Pointwise(spec.Rank);
        Erl = envelope.ExtremeRankLength(spec.Alpha);
        Interaction = new(surfaces);
        Knox = spec.Knox is null ? null : MonteCarlo.Upper([.. replicates.Select(replicate => replicate.ClosePairs)]);
        ExpectedClosePairs = replicates.Skip(1).Select(replicate => replicate.ClosePairs).DefaultIfEmpty(double.NaN).Average();
    }

    public Study Study { get; }

    public Margins Margins { get; }

    public double[] Observed { get; }

    /// <summary>K(r) K(t), which is expected if times have nothing to do with places.</summary>
    public double[] Expected { get; }

    public Interval[] Pointwise { get; }

    public GlobalTest Erl { get; }

    public InteractionTest Interaction { get; }

    /// <summary>Null unless the job asks for it.</summary>
    public TestResult? Knox { get; }

    /// <summary>The mean of Knox's count over the permutations.</summary>
    public double ExpectedClosePairs { get; }

    public IEnumerable<(string Name, TestResult Result)> Tests =>
        [
            ("residuals", Interaction.Result),
            ("erl", Erl.Result),
            .. Knox is { } knox ? [("knox", knox)] : Array.Empty<(string, TestResult)>(),
        ];

    public int Cell(int step, int timeStep) => step * Margins.Time.Length + timeStep;

    /// <summary>The share by which a value of K passes the expected one; NaN where no pair is expected.</summary>
    public double Excess(double k, int cell) => Expected[cell] > 0 ? k / Expected[cell] - 1 : double.NaN;
}
