using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Summaries;

namespace ActorGeo.Statistics.Patterns.Times;

/// <summary>Events with their times.</summary>
internal sealed record DatedEvents(Site[] Sites, double[] Times);

/// <summary>What Knox's test calls close: a distance, and a difference in time.</summary>
internal readonly record struct Closeness(double Distance, double Lag);

/// <summary>K(r, t), with t running fastest, and the number of unordered pairs that are close by Knox's rule.</summary>
internal sealed record CloseSums(double[] K, double ClosePairs);

/// <summary>The space-time K function of Diggle, Chetwynd, Häggkvist and Morris (1995), and Knox's count. Threads may share one.</summary>
/// <remarks>
/// With dᵢⱼ a pair's distance, uᵢⱼ its difference in time, and N the number of ordered pairs,
/// <code>
/// K(r, t) = |W| T / N Σᵢ Σⱼ 1(dᵢⱼ ≤ r) 1(uᵢⱼ ≤ t) wᵢⱼ vᵢⱼ
/// K(r)    = |W|   / N Σᵢ Σⱼ 1(dᵢⱼ ≤ r) wᵢⱼ
/// K(t)    =     T / N Σᵢ Σⱼ 1(uᵢⱼ ≤ t) vᵢⱼ
/// </code>
/// w is the edge weight in space. v is 1 if tᵢ ± uᵢⱼ both lie in the period, and otherwise 2. Over all permutations of the times,
/// within each type, the mean of K(r, t) is exactly K(r) K(t).
/// </remarks>
internal sealed class SpaceTimeK
{
    private readonly EdgeCorrection _correction;
    private readonly Period _period;
    private readonly Radii _radii;
    private readonly Radii _lags;
    private readonly Closeness _close;
    private readonly DatedEvents _from;
    private readonly DatedEvents _to;
    private readonly WeightedPairs _pairs;
    private readonly int[] _order;

    /// <param name="to">The very object <paramref name="from"/>, for one type.</param>
    public SpaceTimeK(EdgeCorrection correction, Period period, Radii radii, Radii lags, Closeness close, DatedEvents from, DatedEvents to)
    {
        _correction = correction;
        _period = period;
        _radii = radii;
        _lags = lags;
        _close = close;
        _from = from;
        _to = to;
        _pairs = new(correction, new(to.Sites), Reach);
        _order = (IsOneType ? _pairs.Index : new EventIndex(from.Sites, correction.Window.Bounds, Reach)).Order;
    }

    /// <summary>Whether a pair of two types counts only if its event j is the later.</summary>
    public bool IsForward { get; init; }

    private bool IsOneType => ReferenceEquals(_from, _to);

    private double OrderedPairs => _from.Sites.Length * (_to.Sites.Length - (IsOneType ? 1.0 : 0));

    private double Reach => Math.Max(_radii.Max, _close.Distance);

    /// <summary>One part's term of K(r, t) and of Knox's count.</summary>
    /// <param name="times">Of the events j: as observed, or permuted.</param>
    [MethodImpl(Simd.Hot)]
    public CloseSums Joint(double[] times, PairPart part, CancellationToken cancellation)
    {
        WeightedPairs pairs = _pairs.ForOneThread();
        double[] centreTimes = IsOneType ? times : _from.Times;
        double slack = _period.Slack;
        double longest = Math.Max(_lags.Max, _close.Lag) + slack;
        double earliest = IsForward ? slack : -longest;
        double closeSquare = Math.Pow(_close.Distance * (1 + EventIndex.Slack), 2);
        double perRadius = 1 / _radii.Step;
        double perLag = 1 / _lags.Step;
        double[] bins = new double[_radii.Count * _lags.Count];
        long close = 0;
        foreach (int i in part.Of(_order))
        {
            cancellation.ThrowIfCancellationRequested();
            Span<double> squares = pairs.Around(_from.Sites[i], Reach, IsOneType ? i : -1, out ReadOnlySpan<double> weights, numbers: true);
            double time = centreTimes[i];
            double uncut = UncutLag(time);
            for (int j = 0; j < squares.Length; j++)
            {
                double delay = times[pairs.Index[j]] - time;
                double lag = Math.Abs(delay);
                if (lag > longest || delay <= earliest)
                {
                    continue;
                }

                close += squares[j] <= closeSquare && lag <= _close.Lag + slack ? 1 : 0;
                int step = Radii.FirstFrom(Math.Sqrt(squares[j]) * perRadius);
                int timeStep = Radii.FirstFrom(Math.Max(0, lag - slack) * perLag);
                if (step <= _radii.Steps && timeStep <= _lags.Steps)
                {
                    bins[step * _lags.Count + timeStep] += (weights.IsEmpty ? 1 : weights[j]) * (lag <= uncut ? 1 : 2);
                }
            }
        }

        return new(Cumulated(bins, _correction.Window.Area * _period.Length / OrderedPairs), IsOneType ? close / 2.0 : close);
    }

    /// <summary>One part's term of K(r).</summary>
    public double[] InSpace(PairPart part, CancellationToken cancellation)
    {
        var from = new Events(_from.Sites);
        return PairFunctions.K(_correction, _radii, from, IsOneType ? from : new(_to.Sites))(part, cancellation);
    }

    /// <summary>One part's term of K(t).</summary>
    public double[] InTime(PairPart part, CancellationToken cancellation)
    {
        var sorted = new SortedTimes(_to.Times);
        double slack = _period.Slack;
        int Within(double time, double lag) =>
            sorted.Between(IsForward ? time + slack : time - lag - slack, time + lag + slack).Length - (IsOneType ? 1 : 0);

        double[] sums = new double[_lags.Count];
        foreach (int i in part.Of(_order))
        {
            cancellation.ThrowIfCancellationRequested();
            double time = _from.Times[i];
            int uncut = Within(time, UncutLag(time) - slack);
            for (int step = 0; step < sums.Length; step++)
            {
                // Those beyond the uncut lag count twice.
                int neighbours = Within(time, _lags[step]);
                sums[step] += neighbours + Math.Max(0, neighbours - uncut);
            }
        }

        return Array.ConvertAll(sums, sum => sum * _period.Length / OrderedPairs);
    }

    /// <summary>The greatest lag from a time at which v is 1.</summary>
    private double UncutLag(double time) =>
        _correction.Kind == Correction.None ? double.PositiveInfinity : Math.Max(0, _period.Clearance(time)) + _period.Slack;

    /// <summary>Sums a histogram over all smaller distances and lags, in place.</summary>
    private double[] Cumulated(double[] bins, double scale)
    {
        for (int step = 0; step < _radii.Count; step++)
        {
            double sooner = 0;
            for (int cell = step * _lags.Count; cell < (step + 1) * _lags.Count; cell++)
            {
                sooner += bins[cell];
                bins[cell] = scale * sooner + (step == 0 ? 0 : bins[cell - _lags.Count]);
            }
        }

        return bins;
    }
}
