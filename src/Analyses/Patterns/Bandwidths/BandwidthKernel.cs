using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Bandwidths;

/// <param name="Method">The selector's name.</param>
/// <param name="Shape">A <see cref="KernelShape"/>.</param>
[MessagePackObject]
internal sealed record BandwidthPlan(
    [property: Key(0)] SiteGroups Window,
    [property: Key(1)] SiteGroups[] Patterns,
    [property: Key(2)] string Method,
    [property: Key(3)] int Shape,
    [property: Key(4)] double[] Sigmas,
    [property: Key(5)] double Pilot,
    [property: Key(6)] long Seed
);

/// <summary>
/// A replicate gives the criterion at every bandwidth, for the bootstrap and Diggle's method; otherwise at the one of its number.
/// </summary>
internal sealed class BandwidthKernel(BandwidthPlan plan) : ReplicateKernel<double[]>
{
    public const string Name = "patterns.bandwidth/2";

    private readonly Window _window = plan.Window.ToWindow();

    protected override Replicator<double[]> PrepareInParts(int study)
    {
        Site[] events = plan.Patterns[study].ToPattern().All;
        SmoothingKernel Kernel(double sigma) => new((KernelShape)plan.Shape, sigma);
        var bootstrap = new Lazy<BootstrapCriterion>(() => new(_window, events, Kernel(plan.Pilot), plan.Sigmas));
        return plan.Method switch
        {
            "bootstrap" => Uncut(
                (replicate, cancellation) => bootstrap.Value.Replicate(Stream(plan.Seed, RandomUse.Bandwidth, replicate), cancellation)
            ),
            "bootstrap-exact" => Uncut((candidate, _) => [bootstrap.Value.Exact(candidate)]),
            "diggle" => (_, _) => BandwidthCriteria.Diggle(_window, events, plan.Sigmas).Invoke,
            "likelihood" => Uncut(
                (candidate, cancellation) => [BandwidthCriteria.Likelihood(_window, events, Kernel(plan.Sigmas[candidate]), cancellation)]
            ),
            _ => Uncut(
                (candidate, cancellation) =>
                    [BandwidthCriteria.CronieVanLieshout(_window, events, Kernel(plan.Sigmas[candidate]), cancellation)]
            ),
        };
    }
}
