using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Geometry;

/// <summary>A k-d tree of sites. It does not change, so threads may share it; each searches with a <see cref="NeighbourSearch"/>.</summary>
internal sealed class NeighbourTree
{
    /// <param name="leafSize">Every leaf but the last holds exactly this many.</param>
    /// <param name="speed">The distance that counts as a unit of time; by default that of the sites' <see cref="TimeScales"/>.</param>
    public NeighbourTree(IReadOnlyList<Site> sites, int leafSize = 16, double? speed = null)
    {
        Sites = [.. sites];
        Order = [.. Enumerable.Range(0, Sites.Length)];
        Nodes = new Node[2 * Math.Max(1, (Sites.Length + leafSize - 1) / leafSize) - 1];
        Depths = Site.AreFlat(Sites) ? [] : new Box[Nodes.Length];
        Speed = IsFlat || !TimeScales.Vary(Sites) ? 0 : speed ?? TimeScales.Of(Sites).Speed;
        Build(0, 0, Sites.Length, leafSize, new double[Sites.Length]);
        Arranged = Array.ConvertAll(Order, index => Sites[index]);
    }

    public bool IsFlat => Depths.Length == 0;

    public double Speed { get; }

    /// <summary>For each node, the bounds of Z and of T; none if the sites are flat.</summary>
    public Box[] Depths { get; }

    public Site[] Sites { get; }

    /// <summary>The sites' numbers leaf by leaf, so that those close in the list are close in the plane.</summary>
    public int[] Order { get; }

    /// <summary>The sites in that order.</summary>
    public Site[] Arranged { get; }

    /// <summary>Depth first, so a node's first child follows it.</summary>
    public Node[] Nodes { get; }

    /// <summary>h² + (speed × u)².</summary>
    [MethodImpl(Simd.Inline)]
    public double SquaredSeparation(in Site site, in Site other)
    {
        double travelled = Speed * (site.T - other.T);
        return site.SquaredDistanceTo(other) + travelled * travelled;
    }

    /// <summary>The least of that for any site that a node could hold.</summary>
    [MethodImpl(Simd.Inline)]
    public double SquaredSeparation(int node, in Site site)
    {
        double inPlane = Nodes[node].SquaredDistanceTo(site);
        if (IsFlat)
        {
            return inPlane;
        }

        double dz = Depths[node].X.Clamp(site.Z) - site.Z;
        double travelled = Speed * (Depths[node].Y.Clamp(site.T) - site.T);
        return inPlane + dz * dz + travelled * travelled;
    }

    /// <summary>Lowers each site's squared separation to that from a place, if that is less and at most a bound.</summary>
    [MethodImpl(Simd.Hot)]
    public void Lower(double[] squares, in Site place, double bound, int node = 0)
    {
        if (SquaredSeparation(node, place) > bound)
        {
            return;
        }

        if (Nodes[node].Second > 0)
        {
            Lower(squares, place, bound, node + 1);
            Lower(squares, place, bound, Nodes[node].Second);
            return;
        }

        for (int i = Nodes[node].Start; i < Nodes[node].End; i++)
        {
            squares[Order[i]] = double.MinNative(squares[Order[i]], SquaredSeparation(Arranged[i], place));
        }
    }

    private Box DepthOf(int start, int end) => Box.Around(Array.ConvertAll(Order[start..end], i => new Site(Sites[i].Z, Sites[i].T)));

    /// <returns>The number of the node after this one's last descendant.</returns>
    [MethodImpl(Simd.Hot)]
    private int Build(int node, int start, int end, int leafSize, double[] keys)
    {
        double left = double.MaxValue;
        double right = double.MinValue;
        double bottom = double.MaxValue;
        double top = double.MinValue;
        int least = int.MaxValue;
        foreach (int index in Order.AsSpan(start..end))
        {
            (double x, double y) = Sites[index];
            left = double.MinNative(left, x);
            right = double.MaxNative(right, x);
            bottom = double.MinNative(bottom, y);
            top = double.MaxNative(top, y);
            least = Math.Min(least, index);
        }

        Nodes[node] = new Node(left, right, bottom, top, start, end, least, 0);
        Box depth = IsFlat ? default : Depths[node] = DepthOf(start, end);
        if (end - start <= leafSize)
        {
            return node + 1;
        }

        // The longest side is cut.
        bool cutsDepth = Math.Max(depth.X.Width, Speed * depth.Y.Width) > Math.Max(right - left, top - bottom);
        bool cutsFirst = cutsDepth ? depth.X.Width > Speed * depth.Y.Width : right - left > top - bottom;

        for (int i = start; i < end; i++)
        {
            Site site = Sites[Order[i]];
            keys[i] = cutsDepth ? (cutsFirst ? site.Z : site.T) : (cutsFirst ? site.X : site.Y);
        }

        int middle = start + (end - start + leafSize - 1) / leafSize / 2 * leafSize;
        Selection.Partition(keys.AsSpan(start..end), Order.AsSpan(start..end), middle - start);
        int second = Build(node + 1, start, middle, leafSize, keys);
        Nodes[node] = Nodes[node] with { Second = second };
        return Build(second, middle, end, leafSize, keys);
    }

    /// <param name="Start">With <paramref name="End"/>, its part of <see cref="Order"/>.</param>
    /// <param name="Least">The least number of its sites.</param>
    /// <param name="Second">Its second child; 0 for a leaf.</param>
    internal readonly record struct Node(double Left, double Right, double Bottom, double Top, int Start, int End, int Least, int Second)
    {
        [MethodImpl(Simd.Inline)]
        public double SquaredDistanceTo(in Site site)
        {
            double dx = double.MaxNative(0, double.MaxNative(Left - site.X, site.X - Right));
            double dy = double.MaxNative(0, double.MaxNative(Bottom - site.Y, site.Y - Top));
            return dx * dx + dy * dy;
        }
    }
}
