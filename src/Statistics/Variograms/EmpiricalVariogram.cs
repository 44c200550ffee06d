using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Variograms;

/// <param name="Number">Bins are numbered from 1. With times, bin 0 holds the pairs at one site.</param>
/// <param name="Distance">The mean over the bin's pairs.</param>
/// <param name="Covariance">The mean product of the pairs' values: the covariogram, when the values are centred.</param>
internal readonly record struct VariogramBin(int Number, long Pairs, double Distance, double Gamma, double Covariance);

/// <summary>The variogram of one response, or the cross-variogram of two.</summary>
/// <param name="Azimuth">Null for all directions together.</param>
internal sealed record SampleVariogram(int A, int B, double? Azimuth, VariogramBin[] Bins)
{
    /// <summary>The steps of time between the rows of its pairs; null for data without times.</summary>
    public int? TimeLag { get; init; }

    /// <summary>The same in units of time.</summary>
    public double Duration { get; init; }

    /// <summary>The same as a distance, by which a fit weighs its bins.</summary>
    public double Travelled { get; init; }

    public Site Lag(double distance) =>
        new(distance * double.SinPi((Azimuth ?? 0) / 180), distance * double.CosPi((Azimuth ?? 0) / 180)) { T = Duration };
}

/// <summary>The estimators of a variogram, from sums over pairs. Empty bins are left out.</summary>
internal static class EmpiricalVariogram
{
    /// <summary>The kernel estimator takes each pair's distance as the mean in a bin this many times narrower.</summary>
    private const int Refinement = 32;

    public static VariogramBin[] Classical(Site[] sites, double[] values, double cutoff, int count) =>
        Classical(
            Site.AreFlat(sites)
                ? new PairWalker(sites, values, values).Sum(new DistanceBins(cutoff, count), robust: false, 0, 1, default)
                : new SpaceTimePairs(sites, values, values).Simultaneous(new(cutoff, count))
        );

    /// <summary>Matheron's estimator: half the mean squared difference.</summary>
    public static VariogramBin[] Classical(PairSums sums) => Bins(sums.Classes, number => sums[number], HalfMeanContrast);

    /// <summary>Cressie and Hawkins's estimator: ½ (mean |d|^½)⁴ / (0.457 + 0.494 / N).</summary>
    public static VariogramBin[] Robust(PairSums sums) =>
        Bins(sums.Classes, number => sums[number], bin => Math.Pow(bin.Contrast / bin.Pairs, 4) / (2 * (0.457 + 0.494 / bin.Pairs)));

    /// <summary>The narrow bins from which <see cref="Kernel"/> works. They reach four bandwidths past the cutoff.</summary>
    public static DistanceBins Refine(DistanceBins bins, double bandwidth)
    {
        int count = bins.Count + (int)Math.Ceiling(4 * bandwidth * bins.Count / bins.Cutoff);
        return new(bins.Cutoff * count / bins.Count, count * Refinement);
    }

    /// <summary>
    /// At each bin's mean distance, half the mean squared difference of all pairs, weighted by a normal density of distance.
    /// </summary>
    public static VariogramBin[] Kernel(PairSums narrow, DistanceBins bins, double bandwidth)
    {
        PairSums.Totals Total(int first, int count, Func<double, double> weight) =>
            Enumerable
                .Range(first, count)
                .Select(number => narrow[number])
                .Where(part => part.Pairs > 0)
                .Aggregate(default(PairSums.Totals), (sum, part) => sum.Plus(part, weight(part.Distance / part.Pairs)));
        return Bins(
            bins.Count,
            number => Total(1 + (number - 1) * Refinement, Refinement, _ => 1),
            bin => HalfMeanContrast(Total(1, narrow.Classes, h => Math.Exp(-Math.Pow((h - bin.Distance / bin.Pairs) / bandwidth, 2) / 2)))
        );
    }

    /// <summary>The cells of <see cref="LagCells"/>. A pair counts at its lag and at the opposite one.</summary>
    public static VariogramBin[] Map(PairSums sums) =>
        Bins(
            sums.Classes,
            number => 2 * number == sums.Classes + 1 ? sums[number] : sums[number].Plus(sums[sums.Classes + 1 - number]),
            HalfMeanContrast
        );

    private static double HalfMeanContrast(PairSums.Totals totals) => totals.Contrast / (2 * totals.Pairs);

    private static VariogramBin[] Bins(int count, Func<int, PairSums.Totals> totals, Func<PairSums.Totals, double> gamma) =>
        [
            .. Enumerable
                .Range(1, count)
                .Select(number => (Number: number, Sum: totals(number)))
                .Where(bin => bin.Sum.Pairs > 0)
                .Select(bin => new VariogramBin(
                    bin.Number,
                    (long)bin.Sum.Pairs,
                    bin.Sum.Distance / bin.Sum.Pairs,
                    gamma(bin.Sum),
                    bin.Sum.Product / (2 * bin.Sum.Pairs)
                )),
        ];
}
