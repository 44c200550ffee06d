using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>
/// The order in which each site is the furthest from all before it (Guinness 2018). Every beginning of it is spread evenly.
/// </summary>
internal static class MaxMinOrder
{
    /// <summary>
    /// The same, but that each doubling of the sites is swept region by region. Successive rows then share their neighbours.
    /// </summary>
    public static int[] InSweeps(Site[] sites)
    {
        const int LeastSwept = 256;
        int[] order = Of(sites);
        for (int first = LeastSwept; first < order.Length; first *= 2)
        {
            int[] level = order[first..Math.Min(order.Length, 2 * first)];
            level.At(new NeighbourTree(sites.At(level)).Order).CopyTo(order, first);
        }

        return order;
    }

    /// <remarks>A new site can bring closer only those within its own distance, so the work is about n log n.</remarks>
    [MethodImpl(Simd.Hot)]
    public static int[] Of(Site[] sites)
    {
        Box bounds = Box.Around(sites);

        // The margin gives the index an area when the sites lie on a line, or at one point.
        EventIndex? index = Site.AreFlat(sites) ? new(sites, bounds.Grow(bounds.Diagonal > 0 ? 1e-3 * bounds.Diagonal : 1), 0) : null;
        NeighbourTree? tree = index is null ? new(sites) : null;
        var centre = new Site(bounds.X.Middle, bounds.Y.Middle);
        int first = Enumerable.Range(0, sites.Length).MinBy(i => sites[i].DistanceTo(centre));

        // Each site's squared distance to the nearest one in the order. The queue gives its least priority first, so they are negated.
        double[] squares = Array.ConvertAll(sites, site =>
            tree?.SquaredSeparation(site, sites[first]) ?? Math.Pow(site.DistanceTo(sites[first]), 2)
        );
        var queue = new PriorityQueue<int, double>(Enumerable.Range(0, sites.Length).Where(i => i != first).Select(i => (i, -squares[i])));
        var order = new List<int>(sites.Length) { first };
        while (queue.TryDequeue(out int next, out double priority))
        {
            // Distances only fall, so a stale priority can wait to be corrected until it reaches the front.
            if (-priority > squares[next])
            {
                queue.Enqueue(next, -squares[next]);
                continue;
            }

            order.Add(next);
            if (index is null)
            {
                tree!.Lower(squares, sites[next], squares[next] > 0 ? squares[next] : -1);
                continue;
            }

            Span<double> near = squares[next] > 0 ? index.Search(sites[next], Math.Sqrt(squares[next]), numbers: true) : [];
            for (int j = 0; j < near.Length; j++)
            {
                squares[index[j]] = double.MinNative(squares[index[j]], near[j]);
            }
        }

        return [.. order];
    }
}
