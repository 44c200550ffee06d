using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Windows;

/// <summary>The share of each of some concentric circles that lies inside a window, exactly. Ripley's weight is its inverse.</summary>
/// <remarks>
/// The boundary winds round the centre through 2π. The arc inside the window is that, less the signed angle subtended by the parts
/// of the edges that are inside the circle. With the circles roughly sorted, an edge needs arithmetic only for the few that cut it:
/// it adds nothing to smaller ones, and its whole angle to larger ones. An instance serves one thread.
/// </remarks>
internal sealed class CircleShares(Window window)
{
    private const int MaxBuckets = 256;

    // The rows of a leaf's table, which has a column for each edge. The first two are squared distances from the centre.
    private const int NearestRow = 0;
    private const int FurthestRow = EdgeTree.LeafSize;
    private const int HeightRow = 2 * EdgeTree.LeafSize;
    private const int StartRow = 3 * EdgeTree.LeafSize;
    private const int EndRow = 4 * EdgeTree.LeafSize;
    private const int AngleRow = 5 * EdgeTree.LeafSize;

    private readonly int[] _leaves = new int[window.Tree.Leaves];
    private readonly int[] _starts = new int[MaxBuckets + 2];
    private double[] _sorted = [];
    private double[] _angles = [];
    private double[] _whole = [];
    private int[] _places = [];

    /// <param name="squares">The squares of the radii. A circle of no radius has the share 1.</param>
    /// <param name="reach">At least the greatest radius.</param>
    public void Compute(Site centre, ReadOnlySpan<double> squares, double reach, Span<double> shares)
    {
        if (_places.Length < squares.Length)
        {
            int size = Simd.Pad(2 * squares.Length);
            _sorted = new double[size];
            _angles = new double[size];
            _whole = new double[size + 1];
            _places = new int[size];
        }

        if (squares.Length > 0 && Simd.IsWide)
        {
            Compute<WideLanes>(centre, squares, reach, shares);
        }
        else if (squares.Length > 0)
        {
            Compute<PortableLanes>(centre, squares, reach, shares);
        }
    }

    /// <summary>The signed angle that a part of an edge subtends, from the cross and dot products of the vectors to its ends.</summary>
    [MethodImpl(Simd.Inline)]
    private static T Angle<T>(T height, T start, T end)
        where T : struct, ILanes<T> => LaneMath.Atan2(height * (end - start), T.MultiplyAdd(start, end, height * height));

    [MethodImpl(Simd.Inline)]
    private static int Bucket(double square, double scale, int buckets) =>
        double.ConvertToIntegerNative<int>(double.MinNative(square * scale, buckets - 1));

    [MethodImpl(Simd.Hot)]
    private void Compute<T>(Site centre, ReadOnlySpan<double> squares, double reach, Span<double> shares)
        where T : struct, ILanes<T>
    {
        int buckets = Math.Min(MaxBuckets, squares.Length / 4 + 1);
        int vectors = (squares.Length + T.Count - 1) / T.Count;
        double limit = reach * reach;
        double scale = buckets / Math.Max(limit, 1e-300);
        double closest = double.PositiveInfinity;
        Sort(squares, scale, buckets);
        Array.Clear(_angles, 0, vectors * T.Count);
        Array.Clear(_whole, 0, vectors + 1);
        ref double sorted = ref _sorted[0];
        ref double angles = ref _angles[0];
        const int Size = EdgeTree.LeafSize;
        Span<double> edges = stackalloc double[6 * Size];
        foreach (int leaf in _leaves.AsSpan(0, window.Tree.LeavesNear(centre, reach, _leaves)))
        {
            for (int lane = 0; lane < Size; lane += T.Count)
            {
                (T height, T start, T end) = window.Tree.SeenFrom<T>(centre, leaf, lane);
                EdgeTree.Nearest(height, start, end).Store(ref edges[0], NearestRow + lane);
                T.MultiplyAdd(height, height, T.Max(start * start, end * end)).Store(ref edges[0], FurthestRow + lane);
                height.Store(ref edges[0], HeightRow + lane);
                start.Store(ref edges[0], StartRow + lane);
                end.Store(ref edges[0], EndRow + lane);
                Angle(height, start, end).Store(ref edges[0], AngleRow + lane);
            }

            for (int edge = 0; edge < Size; edge++)
            {
                closest = double.MinNative(closest, edges[NearestRow + edge]);
                if (edges[NearestRow + edge] < limit && edges[AngleRow + edge] != 0)
                {
                    int first = _starts[Bucket(edges[NearestRow + edge], scale, buckets)] / T.Count;
                    int past = (_starts[Bucket(edges[FurthestRow + edge], scale, buckets) + 1] + T.Count - 1) / T.Count;
                    T height = edges[HeightRow + edge];
                    T start = edges[StartRow + edge];
                    T end = edges[EndRow + edge];
                    for (int at = first * T.Count; at < past * T.Count; at += T.Count)
                    {
                        // The part of the edge that is inside a circle lies within half a chord of the centre's foot.
                        T halfChord = T.Sqrt(T.Max(T.Load(ref sorted, at) - height * height, 0.0));
                        T back = (T)0.0 - halfChord;
                        T inside = Angle(height, T.Min(T.Max(start, back), halfChord), T.Min(T.Max(end, back), halfChord));
                        (T.Load(ref angles, at) + inside).Store(ref angles, at);
                    }

                    _whole[past] += edges[AngleRow + edge];
                }
            }
        }

        // On the boundary, to rounding error, the winding angle is that of the corner or the side there.
        double winding =
            closest < 1e-14 * window.Bounds.Area ? Winding<T>(centre)
            : window.Contains(centre) ? Math.Tau
            : 0;
        for (int vector = 0; vector < vectors; vector++)
        {
            winding -= _whole[vector];
            T share = T.Min(T.Max(((T)winding - T.Load(ref angles, vector * T.Count)) * (1 / Math.Tau), 0.0), 1.0);
            T.IfLess(0.0, T.Load(ref sorted, vector * T.Count), share, 1.0).Store(ref angles, vector * T.Count);
        }

        ReadOnlySpan<int> places = _places.AsSpan(0, squares.Length);
        for (int i = 0; i < places.Length; i++)
        {
            shares[i] = Unsafe.Add(ref angles, places[i]);
        }
    }

    /// <summary>The angle of the whole boundary, for a centre that is on it.</summary>
    private double Winding<T>(Site centre)
        where T : struct, ILanes<T>
    {
        T sum = 0.0;
        for (int edge = 0; edge < _leaves.Length * EdgeTree.LeafSize; edge += T.Count)
        {
            (T height, T start, T end) = window.Tree.SeenFrom<T>(centre, edge / EdgeTree.LeafSize, edge % EdgeTree.LeafSize);
            sum += Angle(height, start, end);
        }

        return sum.Sum();
    }

    /// <summary>A counting sort into rings of equal area. It leaves each ring's first place in <see cref="_starts"/>.</summary>
    [MethodImpl(Simd.Hot)]
    private void Sort(ReadOnlySpan<double> squares, double scale, int buckets)
    {
        int[] starts = _starts;
        int[] places = _places;
        double[] sorted = _sorted;
        Array.Clear(starts, 0, buckets + 2);
        for (int i = 0; i < squares.Length; i++)
        {
            int bucket = Bucket(squares[i], scale, buckets);
            places[i] = bucket;
            starts[bucket + 2]++;
        }

        int sum = 0;
        for (int bucket = 2; bucket < buckets + 2; bucket++)
        {
            sum += starts[bucket];
            starts[bucket] = sum;
        }

        // Each ring's start now lies one place late. Filling the ring moves it on to its end, which is the next ring's start.
        for (int i = 0; i < squares.Length; i++)
        {
            ref int next = ref starts[places[i] + 1];
            int place = next;
            next = place + 1;
            places[i] = place;
            sorted[place] = squares[i];
        }
    }
}
