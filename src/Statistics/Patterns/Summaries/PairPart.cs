namespace ActorGeo.Statistics.Patterns.Summaries;

/// <summary>Gives one part's term of a curve. The terms of all the parts add up to the curve. Threads may call it at once.</summary>
internal delegate double[] CurveInParts(PairPart part, CancellationToken cancellation);

/// <summary>One of some parts into which a pattern's pairs are cut, by the event at which each pair starts.</summary>
/// <param name="Number">From 0.</param>
internal readonly record struct PairPart(int Number, int Count)
{
    /// <summary>
    /// Events are assigned to the parts in turn, in runs of this many neighbours. A run searches the same cells again and again, and is
    /// short enough that every part gets its share of each cluster.
    /// </summary>
    private const int Run = 64;

    public static PairPart Whole => new(0, 1);

    /// <summary>The first part also does whatever is not a sum over pairs.</summary>
    public bool IsFirst => Number == 0;

    /// <summary>Picks this part's events.</summary>
    /// <param name="order">The numbers of all events, with neighbours close together.</param>
    public IEnumerable<int> Of(int[] order)
    {
        for (int start = Number * Run; start < order.Length; start += Count * Run)
        {
            for (int place = start; place < Math.Min(start + Run, order.Length); place++)
            {
                yield return order[place];
            }
        }
    }
}
