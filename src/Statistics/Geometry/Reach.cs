using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Geometry;

/// <summary>The places within some distance of a site. Threads may share it.</summary>
internal sealed class Reach(Site[] sites, double distance)
{
    private readonly NeighbourTree _tree = new(sites, speed: 0);

    /// <summary>
    /// A quarter more than the distance within which 95% of the sites have a neighbour; and at least a fifth of their median distance from
    /// their middle.
    /// </summary>
    /// <remarks>
    /// The first leaves out about a hundredth of a region that is sampled at random. The second keeps the gaps in dense data.
    /// </remarks>
    public static double Usual(Site[] sites)
    {
        Site[] distinct = new DistinctSites(Array.ConvertAll(sites, site => site.Place())).Sites;
        Site middle = Middle(distinct);
        return Math.Max(1.25 * NeighbourSearch.Spacings(distinct, 1).Quantile(0.95), distinct.Select(middle.DistanceTo).Median() / 5);
    }

    /// <summary>The median of each coordinate in space.</summary>
    public static Site Middle(Site[] sites) =>
        new(sites.Select(site => site.X).Median(), sites.Select(site => site.Y).Median()) { Z = sites.Select(site => site.Z).Median() };

    /// <summary>For each place, whether no site is within the distance. It is fastest when each place is near the one before.</summary>
    [MethodImpl(Simd.Hot)]
    public bool[] AreBeyond(Site[] places)
    {
        var search = new NeighbourSearch(_tree, new(1));
        bool[] beyond = new bool[places.Length];
        Site searched = default;
        double clearance = 0;
        for (int i = 0; i < places.Length; i++)
        {
            // The distance to the nearest site changes by no more than the place moves.
            if (places[i].SquaredDistanceTo(searched) < clearance * clearance)
            {
                beyond[i] = beyond[i - 1];
                continue;
            }

            searched = places[i];
            double nearest = searched.DistanceTo(sites[search.Around(searched)[0]]);
            clearance = Math.Abs(nearest - distance);
            beyond[i] = nearest > distance;
        }

        return beyond;
    }
}
