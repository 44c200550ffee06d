namespace ActorGeo.Statistics.Patterns.Times;

/// <summary>Finds the events in a span of time.</summary>
internal sealed class SortedTimes
{
    private readonly double[] _rising;
    private readonly int[] _numbers;

    public SortedTimes(double[] times)
    {
        _numbers = [.. Enumerable.Range(0, times.Length).OrderBy(i => times[i])];
        _rising = Array.ConvertAll(_numbers, i => times[i]);
    }

    /// <summary>The numbers of the events after one time and up to another, earliest first.</summary>
    public ReadOnlySpan<int> Between(double after, double upTo) => _numbers.AsSpan(CountUpTo(after)..CountUpTo(Math.Max(after, upTo)));

    private int CountUpTo(double time)
    {
        int low = 0;
        int high = _rising.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (_rising[middle] <= time)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
