using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>Multiplies fixed blocks of correlations in space by those in time, again and again with new parameters.</summary>
/// <remarks>Series repeat a few differences in time, so each of those is evaluated once.</remarks>
internal sealed class TimeFactor
{
    private readonly int[][] _slots;
    private readonly AlignedBuffer _lags;
    private readonly AlignedBuffer _zeros;
    private readonly AlignedBuffer _factors;

    /// <param name="blocks">The absolute differences in time, or NaN where there is no entry.</param>
    public TimeFactor(double[][] blocks)
    {
        var slots = new OrderedDictionary<double, int>();
        int SlotOf(double lag) => slots.TryAdd(lag, slots.Count) ? slots.Count - 1 : slots[lag];
        _slots = Array.ConvertAll(blocks, block => Array.ConvertAll(block, lag => SlotOf(double.IsNaN(lag) ? 0 : lag)));
        _lags = AlignedBuffer.Of([.. slots.Keys]);
        _zeros = new(slots.Count);
        _factors = new(slots.Count);
    }

    public void Set(TimeCorrelation time)
    {
        _factors.Span.Fill(time.Persistence);
        var lags = new Lags(_lags.Span, _zeros.Span, default);
        time.Family.ForLags(time.Shape).Add(lags, new(1 / time.Range, 0, 0, 0), 1 - time.Persistence, _factors.Span);
    }

    [MethodImpl(Simd.Hot)]
    public void Multiply(int block, Span<double> correlations)
    {
        int[] slots = _slots[block];
        Span<double> factors = _factors.Span;
        for (int i = 0; i < slots.Length; i++)
        {
            correlations[i] *= factors[slots[i]];
        }
    }
}
