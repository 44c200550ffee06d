using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Diagnostics;

/// <param name="Geweke">A z for each chain.</param>
internal sealed record PosteriorSummary(
    double Mean,
    double Sd,
    double Q025,
    double Q500,
    double Q975,
    double Rhat,
    double EssBulk,
    double EssTail,
    double[] Geweke
)
{
    public bool IsFixed => Sd == 0;
}

/// <summary>Summarises quantities with the rank-normalised split diagnostics of Vehtari et al. (2021).</summary>
internal sealed class PosteriorSummariser(int chains, int length)
{
    /// <summary>The normal score of each whole and half rank among the split chains' draws, found when first needed.</summary>
    private readonly double[] _scores = new double[4 * chains * (length / 2)];

    /// <param name="draws">Chain after chain.</param>
    public PosteriorSummary Summarise(double[] draws)
    {
        int[] order = [.. Enumerable.Range(0, draws.Length)];
        double[] sorted = [.. draws];
        Array.Sort(sorted, order);
        if (sorted[0] == sorted[^1])
        {
            return new(
                sorted[0],
                0,
                sorted[0],
                sorted[0],
                sorted[0],
                double.NaN,
                double.NaN,
                double.NaN,
                [.. Enumerable.Repeat(double.NaN, chains)]
            );
        }

        double Quantile(double p) => SortedArrayStatistics.QuantileCustom(sorted, p, QuantileDefinition.R7);
        double TailSize(double p) => Convergence.EffectiveSize(Split(Indicator(draws, Quantile(p))));
        double[][] bulk = Split(NormalScores(sorted, order));
        (double[] distances, int[] distanceOrder) = Fold(sorted, order, Quantile(0.5));
        return new(
            ArrayStatistics.Mean(draws),
            ArrayStatistics.StandardDeviation(draws),
            Quantile(0.025),
            Quantile(0.5),
            Quantile(0.975),
            Math.Max(Convergence.Rhat(bulk), Convergence.Rhat(Split(NormalScores(distances, distanceOrder)))),
            Convergence.EffectiveSize(bulk),
            Math.Min(TailSize(0.05), TailSize(0.95)),
            [.. Enumerable.Range(0, chains).Select(c => Convergence.Geweke(draws[(c * length)..((c + 1) * length)]))]
        );
    }

    /// <summary>The distances from the median, rising, with their draws: a merge of the two sides.</summary>
    [MethodImpl(Simd.Hot)]
    private static (double[] Distances, int[] Order) Fold(double[] sorted, int[] order, double median)
    {
        double[] distances = new double[sorted.Length];
        int[] folded = new int[sorted.Length];
        int low = 0;
        int high = sorted.Length - 1;
        for (int to = high; to >= 0; to--)
        {
            bool isLowFurther = median - sorted[low] > sorted[high] - median;
            int from = isLowFurther ? low : high;
            low += isLowFurther ? 1 : 0;
            high -= isLowFurther ? 0 : 1;
            distances[to] = Math.Abs(sorted[from] - median);
            folded[to] = order[from];
        }

        return (distances, folded);
    }

    [MethodImpl(Simd.Hot)]
    private static double[] Indicator(double[] draws, double bound)
    {
        double[] below = new double[draws.Length];
        for (int i = 0; i < draws.Length; i++)
        {
            below[i] = draws[i] <= bound ? 1 : 0;
        }

        return below;
    }

    /// <summary>Each chain's two halves. The middle draw of an odd length is in neither.</summary>
    private double[][] Split(double[] draws) =>
        [
            .. Enumerable
                .Range(0, 2 * chains)
                .Select(half => draws.AsSpan(half / 2 * length + half % 2 * ((length + 1) / 2), length / 2).ToArray()),
        ];

    /// <summary>Each draw's normal score, ties taking their mean rank.</summary>
    [MethodImpl(Simd.Hot)]
    private double[] NormalScores(double[] sorted, int[] order)
    {
        double[] scores = new double[sorted.Length];
        for (int first = 0, end = 0, ranked = 0; first < sorted.Length; first = end)
        {
            int before = ranked;
            for (; end < sorted.Length && sorted[end] == sorted[first]; end++)
            {
                ranked += length % 2 == 1 && order[end] % length == length / 2 ? 0 : 1;
            }

            for (int i = first; i < end && ranked > before; i++)
            {
                // Blom's score, Φ⁻¹((rank − 3/8) / (S + 1/4)).
                ref double score = ref _scores[before + ranked - 1];
                if (score == 0)
                {
                    score = Normal.InvCDF(0, 1, ((before + ranked + 1) / 2.0 - 0.375) / (_scores.Length / 2 + 0.25));
                }

                scores[order[i]] = score;
            }
        }

        return scores;
    }
}
