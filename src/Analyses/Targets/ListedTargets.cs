using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Targets;

/// <summary>Targets that a file lists one by one, and that are held whole.</summary>
internal abstract class ListedTargets : TargetSet
{
    public abstract Frame Frame { get; }

    /// <summary>Whether a place can get a result, whatever its covariates.</summary>
    public Func<int, bool> IsWanted { get; set; } = _ => true;

    public override string Source => Frame.Source;

    public override long Bytes => Frame.Count * (300 + 100L * (Frame.Numbers.Count + Frame.Levels.Count));

    /// <summary>That of the coordinates which the results repeat.</summary>
    public abstract CoordinateSystem System { get; }

    /// <summary>The coordinates that the results repeat.</summary>
    protected abstract Site[] Written { get; }

    /// <summary>Of those coordinates; null when the results are not also written as GeoJSON.</summary>
    protected abstract CoordinateSystem? FeatureSystem { get; }

    public override TargetsData Describe(DesignData[] designs, int side)
    {
        Site[] sites = [.. Frame.Sites.Select((site, place) => IsWanted(place) ? site : new(double.NaN, double.NaN))];
        return new(
            null,
            new(FrameData.Of(Frame with { Sites = sites }), PlacesData.Of(Written), FeatureSystem?.Code, Frame.Names),
            designs,
            side,
            Times
        );
    }

    public override TargetBlocks Open(TargetsData data) => new ListBlocks(data);
}
