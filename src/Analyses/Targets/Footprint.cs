using ActorGeo.Statistics.Geometry;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Targets;

/// <summary>The ground that scattered sites cover: as far from each as 95% of them are from their fourth nearest.</summary>
internal sealed class Footprint(Site[] sites)
{
    private readonly NeighbourSearch _search = new(new NeighbourTree(sites), new(1, NeighbourSearch.Spacings(sites, 4).Quantile(0.95)));

    /// <summary>The nearest site, or −1 for a place that is not covered.</summary>
    public int Nearest(Site place) => _search.Around(place) is [int nearest] ? nearest : -1;
}
