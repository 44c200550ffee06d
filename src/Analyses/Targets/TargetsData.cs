using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Targets;

/// <summary>A job's targets as they are stored and sent: either a grid, whose covariates a node reads for itself, or a list.</summary>
/// <param name="Side">Of a grid's blocks, in cells.</param>
[MessagePackObject]
internal sealed record TargetsData(
    [property: Key(0)] GridData? Grid,
    [property: Key(1)] ListData? List,
    [property: Key(2)] DesignData[] Designs,
    [property: Key(3)] int Side,
    [property: Key(4)] TargetTimes? Times
)
{
    public TargetBlocks Open(IJobStorage storage) =>
        Grid is null ? new ListBlocks(this) : new GridBlocks(this, Array.ConvertAll(Grid.Sources, source => source.Open(storage)));
}

/// <param name="Frame">The places in the working system, with their covariates. One that can get no result has no site.</param>
/// <param name="Written">The coordinates that the results repeat.</param>
/// <param name="System">Of those coordinates; null when the results are not also written as GeoJSON.</param>
[MessagePackObject]
internal sealed record ListData(
    [property: Key(0)] FrameData Frame,
    [property: Key(1)] PlacesData Written,
    [property: Key(2)] string? System,
    [property: Key(3)] RowNames Names
);

/// <summary>Every usable target of a map, for a stage whose units each need them all.</summary>
[MessagePackObject]
internal sealed record AllTargets([property: Key(0)] TargetsData Targets, [property: Key(1)] int[] Blocks)
{
    /// <summary>In the order of their ranks, slice after slice.</summary>
    public TargetBatch Read(IJobStorage storage)
    {
        TargetBlocks blocks = Targets.Open(storage);
        return blocks.ThroughTime(blocks.At(blocks.UsablePlaces(Blocks)));
    }
}
