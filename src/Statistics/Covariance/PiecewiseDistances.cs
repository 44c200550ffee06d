using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>Blocks of distances, prepared for evaluating many piecewise polynomials in log h.</summary>
/// <remarks>
/// Logarithms are taken once. Distances are grouped by piece, so that a run of them shares its coefficients and needs no
/// vector gather; the values are then copied to their places. That is done in chunks that stay in the first-level cache.
/// </remarks>
internal sealed class PiecewiseDistances
{
    /// <summary>The coefficients of a piece, from the constant up, in a coordinate that spans [−1, 1].</summary>
    public const int Terms = 8;

    /// <summary>A chunk's values take 16 KB.</summary>
    private const int ChunkLength = 2048;

    /// <summary>The slot of the scratch buffer that serves the places with no distance. It stays zero.</summary>
    private const ushort AbsentSlot = 0;

    /// <summary>The slot that serves a distance of zero, which has no logarithm.</summary>
    private const ushort ZeroSlot = 1;

    /// <summary>The other slots start on a whole vector.</summary>
    private const ushort FirstSlot = Simd.MaxLanes;

    private static readonly double[] Nodes = [.. Enumerable.Range(0, Terms).Select(k => Math.Cos(Math.PI * (k + 0.5) / Terms))];

    private readonly double _width;
    private readonly Dictionary<int, int> _pieceOfStep = [];
    private readonly List<Interval> _pieces = [];
    private readonly Chunk[][] _blocks;
    private readonly AlignedBuffer _scratch;

    public PiecewiseDistances(IReadOnlyList<double[]> blocks, double pieceWidth)
    {
        _width = pieceWidth;
        _blocks = [.. blocks.Select(block => block.Chunk(ChunkLength).Select(Group).ToArray())];
        _scratch = new AlignedBuffer(FirstSlot + ChunkLength + _pieces.Count * Simd.MaxLanes);
    }

    /// <summary>The intervals of log h that hold a distance.</summary>
    public IReadOnlyList<Interval> Pieces => _pieces;

    /// <summary>The polynomial through a function's values at a piece's Chebyshev nodes, by divided differences.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Interpolate(Func<double, double> function, Interval piece, Span<double> coefficients)
    {
        for (int k = 0; k < Terms; k++)
        {
            coefficients[k] = function(piece.Middle + Nodes[k] * piece.Width / 2);
        }

        for (int order = 1; order < Terms; order++)
        {
            for (int k = Terms - 1; k >= order; k--)
            {
                coefficients[k] = (coefficients[k] - coefficients[k - 1]) / (Nodes[k] - Nodes[k - order]);
            }
        }

        // From Newton's form to powers of the coordinate.
        for (int node = Terms - 2; node >= 0; node--)
        {
            for (int k = node; k < Terms - 1; k++)
            {
                coefficients[k] -= Nodes[node] * coefficients[k + 1];
            }
        }
    }

    public void Evaluate(int block, AlignedBuffer table, double atZero, Span<double> destination)
    {
        _scratch.Span[ZeroSlot] = atZero;
        ref double coefficients = ref Simd.Start(table.Span, _pieces.Count * Terms);
        foreach (Chunk chunk in _blocks[block])
        {
            ref double to = ref Simd.Start(destination, chunk.Slots.Length);
            if (Simd.IsWide)
            {
                Evaluate<WideLanes>(chunk, ref coefficients, ref to);
            }
            else
            {
                Evaluate<PortableLanes>(chunk, ref coefficients, ref to);
            }

            destination = destination[chunk.Slots.Length..];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Evaluate<T>(Chunk chunk, ref double table, ref double destination)
        where T : struct, ILanes<T>
    {
        ref double positions = ref chunk.Positions.Start;
        ref double values = ref _scratch.Start;
        nint i = FirstSlot;
        foreach (Run run in chunk.Runs)
        {
            ref double c = ref Unsafe.Add(ref table, run.Piece * Terms);
            T c0 = c;
            T c1 = Unsafe.Add(ref c, 1);
            T c2 = Unsafe.Add(ref c, 2);
            T c3 = Unsafe.Add(ref c, 3);
            T c4 = Unsafe.Add(ref c, 4);
            T c5 = Unsafe.Add(ref c, 5);
            T c6 = Unsafe.Add(ref c, 6);
            T c7 = Unsafe.Add(ref c, 7);
            for (nint end = run.End; i < end; i += T.Count)
            {
                T t = T.Load(ref positions, i);
                T high = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(c7, t, c6), t, c5), t, c4);
                T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(high, t, c3), t, c2), t, c1), t, c0).Store(ref values, i);
            }
        }

        // Copied as integers: processors have more ports for those than for floating-point loads and stores.
        ref long from = ref Unsafe.As<double, long>(ref values);
        ref long to = ref Unsafe.As<double, long>(ref destination);
        ref ushort slots = ref MemoryMarshal.GetArrayDataReference(chunk.Slots);
        for (nint k = 0, count = chunk.Slots.Length; k < count; k += 4)
        {
            Unsafe.Add(ref to, k) = Unsafe.Add(ref from, (nuint)Unsafe.Add(ref slots, k));
            Unsafe.Add(ref to, k + 1) = Unsafe.Add(ref from, (nuint)Unsafe.Add(ref slots, k + 1));
            Unsafe.Add(ref to, k + 2) = Unsafe.Add(ref from, (nuint)Unsafe.Add(ref slots, k + 2));
            Unsafe.Add(ref to, k + 3) = Unsafe.Add(ref from, (nuint)Unsafe.Add(ref slots, k + 3));
        }
    }

    private Chunk Group(double[] distances)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(distances.Length % Simd.MaxLanes, 0);
        ushort[] slots = new ushort[distances.Length];
        var members = new SortedDictionary<int, List<int>>();
        double[] steps = new double[distances.Length];
        for (int i = 0; i < distances.Length; i++)
        {
            slots[i] = distances[i] == 0 ? ZeroSlot : AbsentSlot;
            if (distances[i] > 0)
            {
                steps[i] = Math.Log(distances[i]) / _width;
                int step = (int)Math.Floor(steps[i]);
                if (!members.TryGetValue(step, out List<int>? run))
                {
                    run = [];
                    members.Add(step, run);
                }

                run.Add(i);
            }
        }

        var positions = new AlignedBuffer(FirstSlot + members.Values.Sum(run => Simd.Pad(run.Count)));
        var runs = new List<Run>();
        int slot = FirstSlot;
        foreach ((int step, List<int> run) in members)
        {
            foreach (int i in run)
            {
                positions.Span[slot] = 2 * (steps[i] - step) - 1;
                slots[i] = (ushort)slot;
                slot++;
            }

            slot = Simd.Pad(slot);
            if (_pieceOfStep.TryAdd(step, _pieces.Count))
            {
                _pieces.Add(new Interval(step * _width, (step + 1) * _width));
            }

            runs.Add(new Run(_pieceOfStep[step], slot));
        }

        return new Chunk([.. runs], positions, slots);
    }

    private readonly record struct Run(int Piece, int End);

    /// <param name="Positions">Each distance's coordinate within its piece, by slot.</param>
    /// <param name="Slots">For each place of the chunk, the slot that holds its value.</param>
    private sealed record Chunk(Run[] Runs, AlignedBuffer Positions, ushort[] Slots);
}
