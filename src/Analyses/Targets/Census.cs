using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using MessagePack;

namespace ActorGeo.Analyses.Targets;

/// <summary>What one pass over some blocks finds. A target's rank is its number among the usable ones, block after block.</summary>
/// <param name="Usable">For each block, its usable targets.</param>
/// <param name="Candidates">The places that the job asks for, usable or not.</param>
/// <param name="X">Of the candidates, as are the spans.</param>
/// <param name="Spans">Of each numeric covariate.</param>
[MessagePackObject]
internal sealed record Census(
    [property: Key(0)] int[] Usable,
    [property: Key(1)] int Candidates,
    [property: Key(2)] SpanData X,
    [property: Key(3)] SpanData Y,
    [property: Key(4)] Dictionary<string, SpanData> Spans
)
{
    [IgnoreMember]
    private int[]? _ranks;

    /// <summary>Why the input cannot be used, if it cannot.</summary>
    [Key(5)]
    public string? Refusal { get; init; }

    /// <summary>The usable targets.</summary>
    [IgnoreMember]
    public int Count => Ranks[^1];

    [IgnoreMember]
    public Box Bounds => new(X.ToInterval(), Y.ToInterval());

    /// <summary>For each block and for the end, the usable targets before it.</summary>
    [IgnoreMember]
    private int[] Ranks => _ranks ??= RunningTotals(Usable);

    public static Census Of(TargetBlocks targets, (int From, int To) blocks, CancellationToken cancellation)
    {
        int[] usable = new int[blocks.To - blocks.From];
        var parts = new List<Census>();
        foreach (Frame candidates in targets.Candidates([.. Enumerable.Range(blocks.From, usable.Length)]))
        {
            cancellation.ThrowIfCancellationRequested();
            int[] places = targets.Usable(candidates).Frame.Rows;
            if (places.Length > 0 && targets.BlockOf(places[0]) == targets.BlockOf(places[^1]))
            {
                usable[targets.BlockOf(places[0]) - blocks.From] += places.Length;
            }
            else
            {
                Array.ForEach(places, place => usable[targets.BlockOf(place) - blocks.From]++);
            }

            Box bounds = Box.Around(candidates.Sites);
            Dictionary<string, SpanData> spans = candidates.Numbers.ToDictionary(column => column.Key, column => SpanData.Of(column.Value));
            parts.Add(new([], candidates.Count, new(bounds.X.Low, bounds.X.High), new(bounds.Y.Low, bounds.Y.High), spans));
        }

        return Join(parts) with { Usable = usable };
    }

    /// <param name="parts">Of consecutive runs of blocks.</param>
    public static Census Join(IReadOnlyList<Census> parts) =>
        new(
            [.. parts.SelectMany(part => part.Usable)],
            parts.Sum(part => part.Candidates),
            SpanData.Join(parts.Select(part => part.X)),
            SpanData.Join(parts.Select(part => part.Y)),
            parts.SelectMany(part => part.Spans).GroupBy(span => span.Key, span => span.Value).ToDictionary(all => all.Key, SpanData.Join)
        );

    /// <summary>The rank of a block's first target.</summary>
    public int RankOf(int block) => Ranks[block];

    /// <summary>The block that holds the target of a rank.</summary>
    public int BlockOf(int rank)
    {
        // It is the last block that starts at or before that rank.
        int[] ranks = Ranks;
        int low = 0;
        int high = Usable.Length - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = ranks[middle] <= rank ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    /// <summary>The blocks of a run that have a usable target.</summary>
    public int[] Occupied(int from, int to) => [.. Enumerable.Range(from, to - from).Where(block => Usable[block] > 0)];

    private static int[] RunningTotals(int[] counts)
    {
        int[] totals = new int[counts.Length + 1];
        for (int i = 0; i < counts.Length; i++)
        {
            totals[i + 1] = totals[i] + counts[i];
        }

        return totals;
    }
}

/// <summary>An <see cref="Interval"/> as it is stored and sent. That of nothing runs from +∞ to −∞.</summary>
[MessagePackObject]
internal sealed record SpanData([property: Key(0)] double Low, [property: Key(1)] double High)
{
    /// <summary>Values that are NaN do not count.</summary>
    [MethodImpl(Simd.Hot)]
    public static SpanData Of(double[] values)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        foreach (double value in values)
        {
            low = value < low ? value : low;
            high = value > high ? value : high;
        }

        return new(low, high);
    }

    public static SpanData Join(IEnumerable<SpanData> spans) =>
        spans.Aggregate(Of([]), (a, b) => new(Math.Min(a.Low, b.Low), Math.Max(a.High, b.High)));

    public Interval ToInterval() => new(Low, High);
}
