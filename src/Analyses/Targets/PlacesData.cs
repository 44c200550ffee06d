using ActorGeo.Statistics.Geometry;
using MessagePack;

namespace ActorGeo.Analyses.Targets;

/// <summary>Sites as they are stored and sent.</summary>
[MessagePackObject]
internal sealed record PlacesData([property: Key(0)] double[] X, [property: Key(1)] double[] Y)
{
    public static PlacesData Of(IReadOnlyList<Site> sites) => new([.. sites.Select(site => site.X)], [.. sites.Select(site => site.Y)]);

    public Site[] ToSites() => [.. X.Zip(Y, (x, y) => new Site(x, y))];
}
