using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Placement;
using ActorGeo.Statistics.Simulation;
using MessagePack;

namespace ActorGeo.Analyses.Ensembles.Planning;

/// <summary>Some usable places of a set of targets.</summary>
[MessagePackObject]
internal sealed record SomeTargets([property: Key(0)] TargetsData Targets, [property: Key(1)] int[] Places);

/// <param name="Breaks">For each response, its class bounds or null; and no array if the goal is the variance.</param>
/// <param name="Rounds">The most rounds of exchanges.</param>
[MessagePackObject]
internal sealed record PlacementPlan(
    [property: Key(0)] byte[] Models,
    [property: Key(1)] int[] Members,
    [property: Key(2)] SomeTargets Targets,
    [property: Key(3)] SomeTargets Candidates,
    [property: Key(4)] double[]?[]? Breaks,
    [property: Key(5)] int Count,
    [property: Key(6)] int Rounds
);

/// <inheritdoc cref="ChosenStations"/>
/// <param name="Places">Of the chosen candidates.</param>
/// <param name="Sites">Of those, in the working system.</param>
[MessagePackObject]
internal sealed record Placement(
    [property: Key(0)] int[] Places,
    [property: Key(1)] PlacesData Sites,
    [property: Key(2)] double[] Losses,
    [property: Key(3)] double[] Gains
);

/// <summary>
/// Its one unit gives a <see cref="Placement"/>. The targets and the candidates are samples, so the work does not grow with the map.
/// </summary>
internal sealed class PlacementKernel(PlacementPlan plan, IJobStorage storage, Func<byte[], Func<int, JointModel>> open) : IKernel
{
    public static string NameOf(string family) => $"{family}.placement/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        TargetBatch targets = plan.Targets.Targets.Open(storage).At(plan.Targets.Places);
        TargetBatch candidates = plan.Candidates.Targets.Open(storage).At(plan.Candidates.Places);
        Site[] sites = [.. targets.Frame.Sites, .. candidates.Frame.Sites];
        double[][][] columns =
        [
            .. targets.Columns.Zip(candidates.Columns, (own, others) => own.Zip(others, double[] (a, b) => [.. a, .. b]).ToArray()),
        ];
        Func<int, JointModel> member = open(plan.Models);
        Outlook[] outlooks = Array.ConvertAll(plan.Members, m =>
            new Outlook(member(m), sites, columns, targets.Count, plan.Breaks, cancellation)
        );
        ChosenStations chosen = new StationSearch(outlooks, candidates.Count, cancellation).Choose(plan.Count, plan.Rounds);
        var placement = new Placement(
            candidates.Frame.Rows.At(chosen.Candidates),
            PlacesData.Of(candidates.Frame.Sites.At(chosen.Candidates)),
            chosen.Losses,
            chosen.Gains
        );
        return new(Packing.Pack(placement), []);
    }
}
