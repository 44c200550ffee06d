using ActorGeo.Analyses.Inputs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>Targets that a file lists one by one. Each is a block.</summary>
internal sealed class ListBlocks(TargetsData data) : TargetBlocks(data)
{
    private readonly Frame _frame = data.List!.Frame.ToFrame();

    /// <summary>The coordinates that the results repeat.</summary>
    public Site[] Written { get; } = data.List.Written.ToSites();

    public RowNames Names { get; } = data.List.Names;

    /// <summary>From those to GeoJSON's; null when there is no GeoJSON.</summary>
    public Func<Site, Site>? ToDegrees { get; } =
        data.List.System is { } code ? CoordinateSystem.Parse(code)!.To(CoordinateSystem.LonLat) : null;

    public override int Count => _frame.Count;

    public override int BlockOf(int place) => place;

    public override IEnumerable<Frame> Candidates(int[] blocks) => [Read(blocks)];

    protected override Frame Read(int[] places) => _frame.Subset(places);
}
