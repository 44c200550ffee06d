using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Geometry;

/// <summary>A k-d tree of sites. It does not change, so threads may share it; each searches with a <see cref="NeighbourSearch"/>.</summary>
internal sealed class NeighbourTree
{
    /// <param name="leafSize">Every leaf but the last holds exactly this many.</param>
    public NeighbourTree(IReadOnlyList<Site> sites, int leafSize = 16)
    {
        Sites = [.. sites];
        Order = [.. Enumerable.Range(0, Sites.Length)];
        Nodes = new Node[2 * Math.Max(1, (Sites.Length + leafSize - 1) / leafSize) - 1];
        Build(0, 0, Sites.Length, leafSize, new double[Sites.Length]);
        Arranged = Array.ConvertAll(Order, index => Sites[index]);
    }

    public Site[] Sites { get; }

    /// <summary>The sites' numbers leaf by leaf, so that those close in the list are close in the plane.</summary>
    public int[] Order { get; }

    /// <summary>The sites in that order.</summary>
    public Site[] Arranged { get; }

    /// <summary>Depth first, so a node's first child follows it.</summary>
    public Node[] Nodes { get; }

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
        if (end - start <= leafSize)
        {
            return node + 1;
        }

        for (int i = start; i < end; i++)
        {
            keys[i] = right - left > top - bottom ? Sites[Order[i]].X : Sites[Order[i]].Y;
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
        public double SquaredDistanceTo(Site site)
        {
            double dx = double.MaxNative(0, double.MaxNative(Left - site.X, site.X - Right));
            double dy = double.MaxNative(0, double.MaxNative(Bottom - site.Y, site.Y - Top));
            return dx * dx + dy * dy;
        }
    }
}
