using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The distances among the sites, which set the scale of a prior on the range.</summary>
/// <param name="Least">Between two that differ.</param>
/// <param name="UsualSpacing">The median distance from a site to its nearest neighbour.</param>
internal sealed record SiteDistances(double Least, double UsualSpacing, double Greatest)
{
    /// <param name="sites">At least two must differ.</param>
    public static SiteDistances Of(Site[] sites)
    {
        Site[] distinct = [.. sites.Distinct()];
        Site[] outer = Hull.Vertices(distinct);
        double[] spacings = NeighbourSearch.Spacings(distinct, 1);
        return new(spacings.Min(), spacings.Median(), outer.Max(site => outer.Max(site.DistanceTo)));
    }
}
