using System.Numerics;
using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Windows;

/// <summary>A boundary's edges in leaves of eight, under a binary tree of boxes. Edges that follow each other lie close together.</summary>
internal sealed class EdgeTree
{
    public const int LeafSize = Simd.MaxLanes;
    private const int MaxDepth = 32;

    private readonly (Site From, Site To)[] _edges;

    /// <summary>Node 1 is the root, node k has the children 2k and 2k + 1, and the second half are the leaves.</summary>
    private readonly Box[] _boxes;

    /// <summary>For each leaf, five rows: the edges' first x and y, the x and y of their direction, and their length.</summary>
    private readonly AlignedBuffer _lines;

    public EdgeTree(IEnumerable<Site[]> rings)
    {
        // Edges of no length fill each ring's last leaf.
        _edges =
        [
            .. rings.SelectMany(ring =>
                Enumerable
                    .Range(0, Simd.Pad(ring.Length))
                    .Select(i => i < ring.Length ? (ring[i], ring[(i + 1) % ring.Length]) : (ring[0], ring[0]))
            ),
        ];
        Leaves = _edges.Length / LeafSize;
        int first = (int)BitOperations.RoundUpToPowerOf2((uint)Leaves);
        _boxes = new Box[2 * first];
        _lines = new AlignedBuffer(5 * _edges.Length);
        Array.Fill(_boxes, Box.Around([]));
        for (int e = 0; e < _edges.Length; e++)
        {
            (Site a, Site b) = _edges[e];
            double length = a.DistanceTo(b);
            Span<double> line = _lines.Span[(e / LeafSize * 5 * LeafSize + e % LeafSize)..];
            line[0] = a.X;
            line[LeafSize] = a.Y;
            line[2 * LeafSize] = length > 0 ? (b.X - a.X) / length : 1;
            line[3 * LeafSize] = length > 0 ? (b.Y - a.Y) / length : 0;
            line[4 * LeafSize] = length;
            ref Box leaf = ref _boxes[first + e / LeafSize];
            leaf = Join(leaf, new(new(Math.Min(a.X, b.X), Math.Max(a.X, b.X)), new(Math.Min(a.Y, b.Y), Math.Max(a.Y, b.Y))));
        }

        for (int node = first - 1; node > 0; node--)
        {
            _boxes[node] = Join(_boxes[2 * node], _boxes[2 * node + 1]);
        }
    }

    public int Leaves { get; }

    public IEnumerable<(Site From, Site To)> Edges => _edges.Where(edge => edge.From != edge.To);

    /// <summary>Some edges of a leaf, as a site sees them.</summary>
    /// <returns>
    /// How far the site is to the left of each edge's line, and where the edge starts and ends, from the site's foot on it.
    /// </returns>
    [MethodImpl(Simd.Inline)]
    public (T Height, T Start, T End) SeenFrom<T>(Site site, int leaf, int lane)
        where T : struct, ILanes<T>
    {
        ref double line = ref Unsafe.Add(ref _lines.Start, leaf * 5 * LeafSize + lane);
        T x = T.Load(ref line, 0) - site.X;
        T y = T.Load(ref line, LeafSize) - site.Y;
        T east = T.Load(ref line, 2 * LeafSize);
        T north = T.Load(ref line, 3 * LeafSize);
        T start = x * east + y * north;
        return (x * north - y * east, start, start + T.Load(ref line, 4 * LeafSize));
    }

    /// <summary>The square of the least distance to each edge.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Nearest<T>(T height, T start, T end)
        where T : struct, ILanes<T>
    {
        T along = T.Min(T.Max(start, 0.0), end);
        return T.MultiplyAdd(along, along, height * height);
    }

    /// <summary>The distance to the nearest edge, or the limit if that is less.</summary>
    public double Distance(Site site, double limit) =>
        Simd.IsWide ? Distance<WideLanes>(site, limit) : Distance<PortableLanes>(site, limit);

    /// <summary>Lists the leaves that come within a radius, and counts them.</summary>
    [MethodImpl(Simd.Hot)]
    public int LeavesNear(Site site, double radius, Span<int> leaves)
    {
        int count = 0;
        int first = _boxes.Length / 2;
        int node = 1;
        while (node > 0)
        {
            bool near = Gap(node, site) <= radius * radius;
            if (near && node >= first)
            {
                leaves[count] = node - first;
                count++;
            }

            node = near && node < first ? 2 * node : Next(node);
        }

        return count;
    }

    /// <summary>Counts the edges that cross a horizontal line to the left of a site, and lists where if asked.</summary>
    [MethodImpl(Simd.Hot)]
    public int CrossingsLeftOf(Site site, List<double>? places = null)
    {
        int count = 0;
        int first = _boxes.Length / 2;
        int node = 1;
        while (node > 0)
        {
            bool crossed = _boxes[node].Y.Contains(site.Y) && _boxes[node].X.Low <= site.X;
            foreach ((Site a, Site b) in crossed && node >= first ? _edges.AsSpan((node - first) * LeafSize, LeafSize) : [])
            {
                if (a.Y > site.Y == b.Y > site.Y)
                {
                    continue;
                }

                double x = a.X + (site.Y - a.Y) / (b.Y - a.Y) * (b.X - a.X);
                if (x <= site.X)
                {
                    count++;
                    places?.Add(x);
                }
            }

            node = crossed && node < first ? 2 * node : Next(node);
        }

        return count;
    }

    /// <summary>The node after a subtree, in depth-first order; 0 after the last.</summary>
    [MethodImpl(Simd.Inline)]
    private static int Next(int node) => (node + 1) >> BitOperations.TrailingZeroCount(node + 1) is > 1 and int next ? next : 0;

    private static Box Join(Box a, Box b) => new(a.X.Join(b.X), a.Y.Join(b.Y));

    [MethodImpl(Simd.Hot)]
    private double Distance<T>(Site site, double limit)
        where T : struct, ILanes<T>
    {
        Span<int> pending = stackalloc int[MaxDepth];
        Span<double> squares = stackalloc double[LeafSize];
        double best = limit * limit;
        int first = _boxes.Length / 2;
        int count = 1;
        pending[0] = 1;
        while (count > 0)
        {
            count--;
            int node = pending[count];
            double gap = Gap(node, site);
            while (gap < best)
            {
                if (node >= first)
                {
                    for (int lane = 0; lane < LeafSize; lane += T.Count)
                    {
                        (T height, T start, T end) = SeenFrom<T>(site, node - first, lane);
                        Nearest(height, start, end).Store(ref squares[0], lane);
                    }

                    foreach (double square in squares)
                    {
                        best = double.MinNative(best, square);
                    }

                    break;
                }

                // The search descends into the nearer child. Its sibling waits, if it could still hold a nearer edge.
                double left = Gap(2 * node, site);
                double right = Gap(2 * node + 1, site);
                node = 2 * node + (right < left ? 1 : 0);
                gap = double.MinNative(left, right);
                pending[count] = node ^ 1;
                count += double.MaxNative(left, right) < best ? 1 : 0;
            }
        }

        return best < limit * limit ? Math.Sqrt(best) : limit;
    }

    /// <summary>The square of the distance to a node's box; infinite for an empty node.</summary>
    [MethodImpl(Simd.Inline)]
    private double Gap(int node, Site site)
    {
        ref Box box = ref _boxes[node];
        double x = double.MaxNative(double.MaxNative(box.X.Low - site.X, site.X - box.X.High), 0);
        double y = double.MaxNative(double.MaxNative(box.Y.Low - site.Y, site.Y - box.Y.High), 0);
        return x * x + y * y;
    }
}
