using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Simulation;

/// <summary>All the realisations of one layer, held as batches of floats about a level.</summary>
internal sealed class Realisations(int count, double level)
{
    private const int Batch = FieldSimulator.Batch;

    private readonly List<byte[]> _batches = [];

    /// <summary>The values at a run of targets, one in each lane, sorted down the rows.</summary>
    private readonly Vector<float>[] _rows = new Vector<float>[count];
    private readonly double[] _sorted = new double[count];
    private int _firstInRows = -1;

    /// <summary>The bytes of a panel of floats, with a row for each target.</summary>
    public void Add(byte[] batch) => _batches.Add(batch);

    public double At(int target, int realisation) => level + Floats(realisation / Batch)[target * Batch + realisation % Batch];

    /// <summary>The least that a value can have become by being held here. A datum on a class bound must stay in its class.</summary>
    public double Least(double value) => value - 1e-7 * Math.Abs(value - level) - 1e-12 * Math.Abs(value);

    /// <summary>The values at a target, rising. The next call overwrites them; it is fastest for the next target.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> Sorted(int target)
    {
        (int lanes, double[] sorted) = (Vector<float>.Count, _sorted);
        Span<float> values = MemoryMarshal.Cast<Vector<float>, float>(_rows.AsSpan());
        if (target / lanes * lanes != _firstInRows)
        {
            _firstInRows = target / lanes * lanes;
            for (int first = 0; first < count; first += Batch)
            {
                ReadOnlySpan<float> panel = Floats(first / Batch)[(_firstInRows * Batch)..];
                for (int lane = 0; lane < Math.Min(lanes, panel.Length / Batch); lane++)
                {
                    for (int k = 0, end = Math.Min(Batch, count - first); k < end; k++)
                    {
                        values[(first + k) * lanes + lane] = panel[lane * Batch + k];
                    }
                }
            }

            Sort(_rows);
        }

        for (int i = 0, lane = target % lanes; i < sorted.Length; i++)
        {
            sorted[i] = level + values[i * lanes + lane];
        }

        return sorted;
    }

    /// <summary>Batcher's merge exchange, whose comparisons do not depend on the values, and so serve every lane at once.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Sort(Span<Vector<float>> rows)
    {
        int top = (int)BitOperations.RoundUpToPowerOf2((uint)rows.Length) / 2;
        for (int p = top; p > 0; p /= 2)
        {
            for (int q = top, r = 0, d = p; q >= p; d = q - p, q /= 2, r = p)
            {
                Exchange(rows, p, r, d);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Exchange(Span<Vector<float>> rows, int run, int offset, int distance)
    {
        for (int start = offset; start < rows.Length - distance; start += 2 * run)
        {
            for (int i = start, end = Math.Min(start + run, rows.Length - distance); i < end; i++)
            {
                (rows[i], rows[i + distance]) = (
                    Vector.MinNative(rows[i], rows[i + distance]),
                    Vector.MaxNative(rows[i], rows[i + distance])
                );
            }
        }
    }

    private ReadOnlySpan<float> Floats(int batch) => MemoryMarshal.Cast<byte, float>(_batches[batch]);
}
