using ActorGeo.Statistics.Geometry;
using MessagePack;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Sites as they are stored and sent.</summary>
[MessagePackObject]
internal sealed record PlacesData([property: Key(0)] double[] X, [property: Key(1)] double[] Y)
{
    public static PlacesData Of(IReadOnlyList<Site> sites) => new([.. sites.Select(site => site.X)], [.. sites.Select(site => site.Y)]);

    public Site[] ToSites()
    {
        var sites = new Site[X.Length];
        for (int i = 0; i < sites.Length; i++)
        {
            sites[i] = new(X[i], Y[i]);
        }

        return sites;
    }
}
