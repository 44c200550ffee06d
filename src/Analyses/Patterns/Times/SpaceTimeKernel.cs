using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Times;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Times;

[MessagePackObject]
internal sealed record PeriodData([property: Key(0)] double From, [property: Key(1)] double To)
{
    public Period ToPeriod() => new(From, To);
}

/// <summary>The distances, or the lags, at which pairs are counted.</summary>
/// <param name="Close">For Knox's test.</param>
[MessagePackObject]
internal sealed record Separations([property: Key(0)] double Max, [property: Key(1)] int Steps, [property: Key(2)] double Close)
{
    public Radii ToRadii() => new(Max, Steps);
}

/// <param name="Times">For each pattern, those of each type.</param>
[MessagePackObject]
internal sealed record SpaceTimePlan(
    [property: Key(0)] SiteGroups Window,
    [property: Key(1)] SiteGroups[] Patterns,
    [property: Key(2)] double[][][] Times,
    [property: Key(3)] PeriodData Period,
    [property: Key(4)] Separations Distances,
    [property: Key(5)] Separations Lags,
    [property: Key(6)] Correction Correction,
    [property: Key(7)] bool IsForward,
    [property: Key(8)] long Seed
);

/// <summary>K(r) and K(t), which no permutation of the times changes.</summary>
[MessagePackObject]
internal sealed record Margins([property: Key(0)] double[] Space, [property: Key(1)] double[] Time)
{
    public Margins Add(Margins part) => new(Replicates.Add(Space, part.Space), Replicates.Add(Time, part.Time));
}

/// <summary>K(r, t) and Knox's count of one arrangement of the times, or of one part of its pairs.</summary>
/// <param name="Margins">Null except in replicate 0.</param>
[MessagePackObject]
internal sealed record SpaceTimeSummary(
    [property: Key(0)] double[] K,
    [property: Key(1)] double ClosePairs,
    [property: Key(2)] Margins? Margins
)
{
    public static SpaceTimeSummary Add(SpaceTimeSummary sum, SpaceTimeSummary part) =>
        new(Replicates.Add(sum.K, part.K), sum.ClosePairs + part.ClosePairs, sum.Margins?.Add(part.Margins!));
}

/// <summary>Summarises the dated events as they were observed, and with their times permuted.</summary>
internal sealed class SpaceTimeKernel(SpaceTimePlan plan) : ReplicateKernel<SpaceTimeSummary>
{
    public const string Name = "patterns.space-time/1";

    private readonly EdgeCorrection _correction = new(
        plan.Window.ToWindow(),
        plan.Correction,
        Math.Max(plan.Distances.Max, plan.Distances.Close)
    );

    protected override Replicator<SpaceTimeSummary> PrepareInParts(int study)
    {
        Pattern pattern = plan.Patterns[study].ToPattern();
        var from = new DatedEvents(pattern.From, plan.Times[study][0]);
        DatedEvents to = pattern.Target == 0 ? from : new(pattern.To, plan.Times[study][pattern.Target]);
        var close = new Closeness(plan.Distances.Close, plan.Lags.Close);
        var estimator = new SpaceTimeK(_correction, plan.Period.ToPeriod(), plan.Distances.ToRadii(), plan.Lags.ToRadii(), close, from, to)
        {
            IsForward = plan.IsForward,
        };
        return (replicate, _) =>
        {
            bool isObserved = replicate == 0;
            double[] times = isObserved
                ? to.Times
                : to.Times.At(Stream(plan.Seed, RandomUse.Simulation, replicate).Permutation(to.Times.Length));
            return (part, cancellation) =>
            {
                CloseSums joint = estimator.Joint(times, part, cancellation);
                Margins? margins = isObserved ? new(estimator.InSpace(part, cancellation), estimator.InTime(part, cancellation)) : null;
                return new(joint.K, joint.ClosePairs, margins);
            };
        };
    }
}
