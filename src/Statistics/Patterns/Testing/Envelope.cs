using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Testing;

/// <summary>A test of a whole curve, and the band that the observed curve leaves when the test rejects.</summary>
internal sealed record GlobalTest(TestResult Result, Interval[] Band);

/// <summary>An observed curve among its simulations.</summary>
/// <remarks>The tests use the steps at which every curve has a value. They treat all curves alike, and so are exact.</remarks>
internal sealed class Envelope
{
    public static readonly Interval NoBand = new(double.NaN, double.NaN);

    private readonly IReadOnlyList<double[]> _curves;
    private readonly int[] _steps;
    private readonly double[] _reference;

    /// <param name="curves">The observed one first.</param>
    /// <param name="expected">The curve under the null model, if it is known; otherwise deviations are from the mean of all.</param>
    public Envelope(IReadOnlyList<double[]> curves, double[]? expected = null)
    {
        _curves = curves;
        _steps = [.. Enumerable.Range(0, Observed.Length).Where(step => curves.All(curve => double.IsFinite(curve[step])))];
        _reference = expected ?? [.. Observed.Select((_, step) => curves.Average(curve => curve[step]))];
        Mean = [.. Observed.Select((_, step) => Simulated(step).DefaultIfEmpty(double.NaN).Average())];
    }

    public double[] Observed => _curves[0];

    /// <summary>The mean of the simulations.</summary>
    public double[] Mean { get; }

    private bool IsTestable => _curves.Count > 1 && _steps.Length > 0;

    /// <summary>The values that the simulations have at a step.</summary>
    public IEnumerable<double> Simulated(int step) => _curves.Skip(1).Select(curve => curve[step]).Where(double.IsFinite);

    /// <summary>At each step, the simulated values of a rank from either end.</summary>
    public Interval[] Pointwise(int rank)
    {
        Interval At(int step)
        {
            double[] sorted = [.. Simulated(step).Order()];
            return sorted.Length >= 2 * rank - 1 ? new(sorted[rank - 1], sorted[^rank]) : NoBand;
        }

        return [.. Enumerable.Range(0, Observed.Length).Select(At)];
    }

    /// <summary>The test of Diggle, Cressie, Loosmore and Ford, whose statistic is ∫ (curve − reference)² dr.</summary>
    /// <param name="spacing">The distance between two steps.</param>
    public TestResult Dclf(double spacing)
    {
        double length = spacing * Math.Max(1, _steps.Length - 1);
        double Integral(double[] curve) => length * _steps.Average(step => Math.Pow(curve[step] - _reference[step], 2));
        return IsTestable ? MonteCarlo.Upper([.. _curves.Select(Integral)]) : new(double.NaN, double.NaN);
    }

    /// <summary>The maximum absolute deviation, and its band of constant width.</summary>
    public GlobalTest Mad(double level)
    {
        if (!IsTestable)
        {
            return new(new(double.NaN, double.NaN), Band(null));
        }

        double[] deviations = [.. _curves.Select(curve => _steps.Max(step => Math.Abs(curve[step] - _reference[step])))];
        int beyond = Rejected(level);
        double width = deviations.Skip(1).OrderDescending().ElementAt(Math.Max(0, beyond - 1));
        return new(
            MonteCarlo.Upper(deviations),
            Band(beyond == 0 ? null : step => new(_reference[step] - width, _reference[step] + width))
        );
    }

    /// <summary>The extreme rank length test of Myllymäki et al. (2017). Its statistic is the observed curve's most extreme rank.</summary>
    /// <remarks>
    /// A curve's two-sided ranks at all steps are sorted, and curves are ordered lexicographically. The band is the hull of the curves
    /// that the test would not reject.
    /// </remarks>
    public GlobalTest ExtremeRankLength(double level)
    {
        if (!IsTestable)
        {
            return new(new(double.NaN, double.NaN), Band(null));
        }

        int[][] ranks = DoubledRanks();
        var byRanks = Comparer<int>.Create((a, b) => ranks[a].AsSpan().SequenceCompareTo(ranks[b]));
        int[] order = [.. Enumerable.Range(0, ranks.Length).Order(byRanks)];
        int beyond = Rejected(level);
        int[] kept = [.. order.Where(curve => byRanks.Compare(curve, order[beyond]) >= 0)];
        return new(
            new(ranks[0][0] / 2.0, order.Count(curve => byRanks.Compare(curve, 0) <= 0) / (double)order.Length),
            Band(beyond == 0 ? null : step => Interval.Of(kept.Select(curve => _curves[curve][step])))
        );
    }

    /// <summary>How many of the curves a test rejects at a level. The slack keeps a whole product from rounding down.</summary>
    private int Rejected(double level) => (int)(level * _curves.Count + 1e-9);

    private Interval[] Band(Func<int, Interval>? at) =>
        [.. Observed.Select((_, step) => at is not null && Array.BinarySearch(_steps, step) >= 0 ? at(step) : NoBand)];

    /// <summary>For each curve, twice its mid-ranks from the nearer end, sorted.</summary>
    private int[][] DoubledRanks()
    {
        int count = _curves.Count;
        int[][] ranks = [.. _curves.Select(_ => new int[_steps.Length])];
        foreach ((int place, int step) in _steps.Index())
        {
            double[] values = [.. _curves.Select(curve => curve[step])];
            int[] owners = [.. Enumerable.Range(0, count)];
            Array.Sort(values, owners);
            for (int first = 0, past = 0; first < count; first = past)
            {
                // Sums of the same weights in another order differ by rounding, and are still ties.
                while (past < count && values[past] - values[first] <= 1e-11 * Math.Abs(values[first]))
                {
                    past++;
                }

                foreach (int owner in owners.AsSpan(first..past))
                {
                    ranks[owner][place] = Math.Min(first + past + 1, 2 * count + 1 - first - past);
                }
            }
        }

        Array.ForEach(ranks, Array.Sort);
        return ranks;
    }
}
