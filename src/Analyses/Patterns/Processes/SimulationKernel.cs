using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Windows;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Processes;

[MessagePackObject]
internal sealed record SimulationPlan(
    [property: Key(0)] SiteGroups Window,
    [property: Key(1)] ProcessData Process,
    [property: Key(2)] long Seed
);

/// <summary>A replicate gives the x, y and type of each event. Replicate k is an envelope's simulation k + 1, at the same seed.</summary>
internal sealed class SimulationKernel(SimulationPlan plan) : ReplicateKernel
{
    public const string Name = "patterns.simulate/1";

    protected override Replicator Prepare(int study)
    {
        Window window = plan.Window.ToWindow();
        IPointProcess process = plan.Process.ToRecipe(window).Build();
        return (replicate, cancellation) =>
            [
                .. process
                    .Simulate(window, Stream(plan.Seed, RandomUse.Simulation, replicate + 1), cancellation)
                    .Types.SelectMany((sites, type) => sites.SelectMany(site => new[] { site.X, site.Y, type })),
            ];
    }
}
