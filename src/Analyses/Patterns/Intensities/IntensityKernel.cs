using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <param name="Shape">A <see cref="KernelShape"/>.</param>
/// <param name="Sigmas">For each pattern.</param>
[MessagePackObject]
internal sealed record IntensityPlan(
    [property: Key(0)] SiteGroups Window,
    [property: Key(1)] SiteGroups[] Patterns,
    [property: Key(2)] int Shape,
    [property: Key(3)] double[] Sigmas,
    [property: Key(4)] SiteGroups Targets,
    [property: Key(5)] long Seed
);

/// <summary>A replicate gives the estimate at the targets. The observed one adds the estimate at its events.</summary>
internal sealed class IntensityKernel(IntensityPlan plan) : ReplicateKernel
{
    public const string Name = "patterns.intensity/1";

    private readonly Window _window = plan.Window.ToWindow();
    private readonly Site[] _targets = plan.Targets.ToPattern().All;

    protected override Replicator Prepare(int study)
    {
        Site[] events = plan.Patterns[study].ToPattern().All;
        var estimator = new KernelEstimator(_window, new((KernelShape)plan.Shape, plan.Sigmas[study]));
        return (replicate, cancellation) =>
            replicate == 0
                ? estimator.At(events, [.. _targets, .. events], cancellation)
                : estimator.At(BootstrapBands.Resample(events, Stream(plan.Seed, RandomUse.Bands, replicate)), _targets, cancellation);
    }
}
