using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Testing;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Csr;

/// <param name="Quadrats">For each pattern, its columns and rows.</param>
/// <param name="Scales">For each pattern, the side of its analyses of scale, or 0.</param>
[MessagePackObject]
internal sealed record CsrPlan(
    [property: Key(0)] SiteGroups Window,
    [property: Key(1)] SiteGroups[] Patterns,
    [property: Key(2)] int[][] Quadrats,
    [property: Key(3)] int[] Scales,
    [property: Key(4)] long Seed
);

/// <summary>A replicate gives the quadrat X², the Clark-Evans ratio, and the statistic of each <see cref="ScaleTest"/>.</summary>
internal sealed class CsrKernel(CsrPlan plan) : ReplicateKernel
{
    public const string Name = "patterns.csr/1";

    private readonly Window _window = plan.Window.ToWindow();

    protected override Replicator Prepare(int study)
    {
        Pattern observed = plan.Patterns[study].ToPattern();
        var quadrats = new Quadrats(_window, plan.Quadrats[study][0], plan.Quadrats[study][1]);
        IReadOnlyList<ScaleTest> scales = ScaleAnalysis.Of(_window, observed, plan.Scales[study]);
        return (replicate, _) =>
        {
            RandomStream? random = replicate == 0 ? null : Stream(plan.Seed, RandomUse.Simulation, replicate);
            Site[] events = random is null ? observed.All : _window.Uniform(observed.Count, random);
            return
            [
                quadrats.ChiSquare(events),
                ClarkEvans.Ratio(_window, events),
                .. scales.Select(scale => scale.Statistic(events, random)),
            ];
        };
    }
}
