using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>Folds bootstrap estimates at some sites into percentile bands and chances of exceedance, keeping only the tails.</summary>
/// <param name="rank">The bands are the estimates of this rank from either end.</param>
internal sealed class BootstrapBands(int sites, int rank, IReadOnlyList<double> levels)
{
    private readonly double[] _sums = new double[sites];
    private readonly double[] _squares = new double[sites];
    private readonly int[] _above = new int[sites * levels.Count];

    /// <summary>For each site, the least estimates, rising; and the greatest, negated.</summary>
    private readonly float[] _least = [.. Enumerable.Repeat(float.PositiveInfinity, sites * rank)];
    private readonly float[] _greatest = [.. Enumerable.Repeat(float.PositiveInfinity, sites * rank)];
    private int _count;

    /// <summary>
    /// A Poisson number of the events, drawn with replacement (Cowling, Hall and Phillips 1996). The estimates from such patterns
    /// centre on the observed one; a pattern drawn from the smoothed intensity would be smoothed twice.
    /// </summary>
    public static T[] Resample<T>(T[] events, RandomStream random) =>
        [.. events.SelectMany(one => Enumerable.Repeat(one, random.Poisson(1)))];

    public void Add(double[] estimates)
    {
        _count++;
        for (int site = 0; site < sites; site++)
        {
            double estimate = estimates[site];
            _sums[site] += estimate;
            _squares[site] += estimate * estimate;
            Keep(_least.AsSpan(site * rank, rank), (float)estimate);
            Keep(_greatest.AsSpan(site * rank, rank), (float)-estimate);
            for (int level = 0; level < levels.Count; level++)
            {
                _above[site * levels.Count + level] += estimate > levels[level] ? 1 : 0;
            }
        }
    }

    /// <summary>√((Σ λ² − (Σ λ)² / n) / (n − 1)), over the n estimates.</summary>
    public double StandardError(int site) => Math.Sqrt(Math.Max(0, _squares[site] - _sums[site] * _sums[site] / _count) / (_count - 1));

    public Interval Band(int site) => new(_least[(site + 1) * rank - 1], -_greatest[(site + 1) * rank - 1]);

    public double ChanceAbove(int site, int level) => (double)_above[site * levels.Count + level] / _count;

    /// <summary>Inserts a value among the least so far, which are sorted, and drops the greatest of them.</summary>
    private static void Keep(Span<float> least, float value)
    {
        for (int place = least.Length - 1; place >= 0 && value < least[place]; place--)
        {
            least[place] = place > 0 && value < least[place - 1] ? least[place - 1] : value;
        }
    }
}
