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

    private readonly int[] _leaves = new int[window.Tree.Leaves];
    private readonly int[] _starts = new int[MaxBuckets + 2];
    private double[] _sorted = [],
        _angles = [],
        _whole = [];
    private int[] _places = [];

    /// <param name="squares">The squares of the radii. A circle of no radius has the share 1.</param>
    /// <param name="reach">At least the greatest radius.</param>
    public void Compute(Site centre, ReadOnlySpan<double> squares, double reach, Span<double> shares)
    {
        if (_places.Length < squares.Length)
        {
            int size = Simd.Pad(2 * squares.Length);
            (_sorted, _angles, _whole, _places) = (new double[size], new double[size], new double[size + 1], new int[size]);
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
        int buckets = Math.Min(MaxBuckets, squares.Length / 4 + 1),
            vectors = (squares.Length + T.Count - 1) / T.Count;
        double limit = reach * reach,
            scale = buckets / Math.Max(limit, 1e-300),
            closest = double.PositiveInfinity;
        Sort(squares, scale, buckets);
        Array.Clear(_angles, 0, vectors * T.Count);
        Array.Clear(_whole, 0, vectors + 1);
        ref double sorted = ref _sorted[0],
            angles = ref _angles[0];
        const int Size = EdgeTree.LeafSize;
        Span<double> edges = stackalloc double[6 * Size];
        foreach (int leaf in _leaves.AsSpan(0, window.Tree.LeavesNear(centre, reach, _leaves)))
        {
            for (int lane = 0; lane < Size; lane += T.Count)
            {
                (T height, T start, T end) = window.Tree.SeenFrom<T>(centre, leaf, lane);
                EdgeTree.Nearest(height, start, end).Store(ref edges[0], lane);
                T.MultiplyAdd(height, height, T.Max(start * start, end * end)).Store(ref edges[0], Size + lane);
                height.Store(ref edges[0], 2 * Size + lane);
                start.Store(ref edges[0], 3 * Size + lane);
                end.Store(ref edges[0], 4 * Size + lane);
                Angle(height, start, end).Store(ref edges[0], 5 * Size + lane);
            }

            for (int edge = 0; edge < Size; edge++)
            {
                closest = double.MinNative(closest, edges[edge]);
                if (edges[edge] < limit && edges[5 * Size + edge] != 0)
                {
                    int first = _starts[Bucket(edges[edge], scale, buckets)] / T.Count;
                    int past = (_starts[Bucket(edges[Size + edge], scale, buckets) + 1] + T.Count - 1) / T.Count;
                    T height = edges[2 * Size + edge],
                        start = edges[3 * Size + edge],
                        end = edges[4 * Size + edge];
                    for (int at = first * T.Count; at < past * T.Count; at += T.Count)
                    {
                        T chord = T.Sqrt(T.Max(T.Load(ref sorted, at) - height * height, 0.0)),
                            back = (T)0.0 - chord;
                        (T.Load(ref angles, at) + Angle(height, T.Min(T.Max(start, back), chord), T.Min(T.Max(end, back), chord))).Store(
                            ref angles,
                            at
                        );
                    }

                    _whole[past] += edges[5 * Size + edge];
                }
            }
        }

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
        (int[] starts, int[] places, double[] sorted) = (_starts, _places, _sorted);
        Array.Clear(starts, 0, buckets + 2);
        for (int i = 0; i < squares.Length; i++)
        {
            starts[(places[i] = Bucket(squares[i], scale, buckets)) + 2]++;
        }

        for (int bucket = 2, sum = 0; bucket < buckets + 2; bucket++)
        {
            starts[bucket] = sum += starts[bucket];
        }

        for (int i = 0; i < squares.Length; i++)
        {
            sorted[places[i] = starts[places[i] + 1]++] = squares[i];
        }
    }
}
