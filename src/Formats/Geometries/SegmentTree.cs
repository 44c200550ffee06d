using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Formats.Geometries;

/// <summary>A straight piece of a line. One whose ends coincide is a point.</summary>
internal readonly record struct Segment(Site Start, Site End)
{
    [MethodImpl(Simd.Inline)]
    public double SquaredDistanceTo(Site site)
    {
        // The nearest point is Start + t (End − Start), with t = (site − Start)·(End − Start) / |End − Start|² held within [0, 1].
        double dx = End.X - Start.X;
        double dy = End.Y - Start.Y;
        double x = site.X - Start.X;
        double y = site.Y - Start.Y;
        double along = x * dx + y * dy;
        double t = along <= 0 ? 0 : Math.Min(1, along / (dx * dx + dy * dy));
        return (x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy);
    }
}

/// <summary>A bounding volume hierarchy, which finds the distance to the nearest of many segments. Threads may share one.</summary>
/// <remarks>It is asked once for each cell of a map, so unlike the library's facet tree it allocates nothing in a search.</remarks>
internal sealed class SegmentTree
{
    private const int LeafSize = 8;

    private readonly Segment[] _segments;

    /// <summary>The root is node 1. The children of node k are 2k and 2k + 1, and each has half of its segments.</summary>
    private readonly Box[] _boxes;

    /// <param name="segments">At least one. The tree keeps the array, and reorders it.</param>
    public SegmentTree(Segment[] segments)
    {
        _segments = segments;
        _boxes = new Box[4 * (segments.Length / LeafSize + 1)];
        Build(1, 0, segments.Length, new double[segments.Length]);
    }

    public Box Bounds => _boxes[1];

    public long Bytes => 32L * (_segments.Length + _boxes.Length);

    public double DistanceTo(Site site) =>
        site.IsFinite ? Math.Sqrt(Search(1, 0, _segments.Length, site, double.PositiveInfinity)) : double.NaN;

    [MethodImpl(Simd.Inline)]
    private static double SquaredGap(in Box box, Site site)
    {
        double x = double.MaxNative(0, double.MaxNative(box.X.Low - site.X, site.X - box.X.High));
        double y = double.MaxNative(0, double.MaxNative(box.Y.Low - site.Y, site.Y - box.Y.High));
        return x * x + y * y;
    }

    private static Box BoundsOf(ReadOnlySpan<Segment> segments)
    {
        double left = double.PositiveInfinity;
        double right = double.NegativeInfinity;
        double bottom = double.PositiveInfinity;
        double top = double.NegativeInfinity;
        foreach ((Site start, Site end) in segments)
        {
            left = Math.Min(left, Math.Min(start.X, end.X));
            right = Math.Max(right, Math.Max(start.X, end.X));
            bottom = Math.Min(bottom, Math.Min(start.Y, end.Y));
            top = Math.Max(top, Math.Max(start.Y, end.Y));
        }

        return new(new(left, right), new(bottom, top));
    }

    /// <summary>Splits the segments at the median of their midpoints, along the longer side of their box.</summary>
    private void Build(int node, int from, int to, double[] keys)
    {
        Box box = BoundsOf(_segments.AsSpan(from..to));
        _boxes[node] = box;
        if (to - from <= LeafSize)
        {
            return;
        }

        for (int i = from; i < to; i++)
        {
            (Site start, Site end) = _segments[i];
            keys[i] = box.X.Width > box.Y.Width ? start.X + end.X : start.Y + end.Y;
        }

        Array.Sort(keys, _segments, from, to - from);
        int middle = from + (to - from) / 2;
        Build(2 * node, from, middle, keys);
        Build(2 * node + 1, middle, to, keys);
    }

    /// <summary>Gives the least squared distance under a node, or the best so far if that is less.</summary>
    [MethodImpl(Simd.Hot)]
    private double Search(int node, int from, int to, Site site, double best)
    {
        if (to - from <= LeafSize)
        {
            for (int i = from; i < to; i++)
            {
                best = double.MinNative(best, _segments[i].SquaredDistanceTo(site));
            }

            return best;
        }

        int middle = from + (to - from) / 2;
        double first = SquaredGap(_boxes[2 * node], site);
        double second = SquaredGap(_boxes[2 * node + 1], site);

        // The nearer child goes first, so that the other can mostly be passed over.
        if (first <= second)
        {
            best = first < best ? Search(2 * node, from, middle, site, best) : best;
            return second < best ? Search(2 * node + 1, middle, to, site, best) : best;
        }

        best = second < best ? Search(2 * node + 1, middle, to, site, best) : best;
        return first < best ? Search(2 * node, from, middle, site, best) : best;
    }
}
