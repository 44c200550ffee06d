using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Times;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Times;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <param name="Times">For each pattern, those of its events.</param>
/// <param name="Sigmas">For each pattern, its bandwidth in time.</param>
/// <param name="Mapped">The times at which every pattern is mapped.</param>
[MessagePackObject]
internal sealed record TimeSmoothing(
    [property: Key(0)] double[][] Times,
    [property: Key(1)] PeriodData Period,
    [property: Key(2)] double[] Sigmas,
    [property: Key(3)] double[] Mapped
)
{
    private const int LeastSteps = 200;

    public TimeSmoother Smoother(int pattern) => new(Times[pattern], Period.ToPeriod(), Sigmas[pattern]);

    /// <summary>Times a round step apart, which is at most half a bandwidth; and the period's end.</summary>
    public double[] RateTimes(int pattern)
    {
        double length = Period.To - Period.From;
        double step = Display.RoundDown(Math.Min(length / LeastSteps, Sigmas[pattern] / 2));
        int steps = (int)Math.Ceiling(length / step - 1e-9);
        return [.. Enumerable.Range(0, steps).Select(i => Period.From + i * step), Period.To];
    }
}

/// <summary>Replicate 0 is a pattern's rate through time. Each of the others is one node's terms of the intensity at the events.</summary>
internal sealed class RateKernel(IntensityPlan plan) : ReplicateKernel
{
    public const string Name = "patterns.rate/1";

    protected override Replicator Prepare(int study)
    {
        TimeSmoothing time = plan.Time!;
        TimeSmoother smoother = time.Smoother(study);
        Site[] events = plan.Patterns[study].ToPattern().All;
        var estimator = new KernelEstimator(plan.Window.ToWindow(), new(plan.Shape, plan.Sigmas[study]));
        return (replicate, cancellation) =>
            replicate == 0
                ? Array.ConvertAll(time.RateTimes(study), smoother.Rate)
                : Array.ConvertAll(smoother.Terms(replicate - 1, estimator, events, cancellation), term => term * plan.Per);
    }
}
