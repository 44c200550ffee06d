using ActorGeo.Analyses.Inputs;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The distances among the sites, which set the scale of a prior on the range.</summary>
/// <param name="Least">Between two that differ.</param>
/// <param name="UsualSpacing">The median distance from a site to its nearest neighbour.</param>
internal sealed record SiteDistances(double Least, double UsualSpacing, double Greatest)
{
    /// <summary>Null for data without times.</summary>
    public TimeScales? Times { get; private init; }

    /// <param name="data">At least two of its places must differ.</param>
    public static SiteDistances Of(Frame data)
    {
        Site[] distinct = [.. data.Positions.Select(site => site.Place()).Distinct()];

        // On the sphere no site lies within the others.
        Site[] outer = data.OnSphere is null ? Hull.Vertices(distinct) : distinct.At(Samples.Thin(distinct.Length, 1000));
        double[] spacings = NeighbourSearch.Spacings(distinct, 1);
        return new(spacings.Min(), spacings.Median(), outer.Max(site => outer.Max(site.DistanceTo)))
        {
            Times = data.Names.Times is null ? null : TimeScales.Of(data.Positions),
        };
    }
}
