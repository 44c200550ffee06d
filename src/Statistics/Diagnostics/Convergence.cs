using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Diagnostics;

/// <summary>Diagnostics of chains of equal length. Each is NaN for constant draws, or for chains too short to judge.</summary>
internal static class Convergence
{
    /// <summary>The potential scale reduction of Gelman and Rubin (1992).</summary>
    public static double Rhat(double[][] chains)
    {
        double within = chains.Average(ArrayStatistics.Variance);
        double n = chains[0].Length;
        return Math.Sqrt((n - 1) / n + ArrayStatistics.Variance([.. chains.Select(ArrayStatistics.Mean)]) / within);
    }

    /// <summary>The effective sample size of the mean, with Geyer's initial monotone sequence, as in Vehtari et al. (2021).</summary>
    public static double EffectiveSize(double[][] chains)
    {
        int n = chains[0].Length;
        double[] means = [.. chains.Select(ArrayStatistics.Mean)];
        double[][] centred = [.. chains.Select((chain, c) => Centre(chain, means[c]))];
        double Autocovariance(int lag) => centred.Average(chain => Vectors.Dot(chain.AsSpan(lag), chain)) / n;
        double biased = Autocovariance(0);
        double within = biased * n / (n - 1);
        double pooled = biased + (chains.Length > 1 ? ArrayStatistics.Variance(means) : 0);
        if (n < 6 || !(pooled > 0))
        {
            return double.NaN;
        }

        double Autocorrelation(int lag) => lag == 0 ? 1 : 1 - (within - Autocovariance(lag)) / pooled;

        // The autocorrelation time is τ = −1 + 2 Σ (ρ₂ₖ + ρ₂ₖ₊₁), over the pairs up to the first that is not positive.
        double time = -1;
        double leastPair = double.PositiveInfinity;
        for (int lag = 0; ; lag += 2)
        {
            double even = Autocorrelation(lag);
            double pair = even + Autocorrelation(lag + 1);
            if (pair <= 0 || lag >= n - 5)
            {
                // Antithetic chains can give a τ near zero, so the size is capped at S log₁₀ S for S draws.
                double total = (double)n * chains.Length;
                return total / Math.Max(time + Math.Max(even, 0), 1 / Math.Log10(total));
            }

            leastPair = Math.Min(pair, leastPair);
            time += 2 * leastPair;
        }
    }

    /// <summary>
    /// Geweke's (1992) z: the mean of a chain's first tenth against that of its last half, each with its own standard error.
    /// </summary>
    public static double Geweke(double[] chain)
    {
        // The first tenth needs six draws for an effective size.
        if (chain.Length < 60)
        {
            return double.NaN;
        }

        double[] early = chain[..(chain.Length / 10)];
        double[] late = chain[(chain.Length / 2)..];
        static double VarianceOfMean(double[] part) => ArrayStatistics.Variance(part) / EffectiveSize([part]);
        return (ArrayStatistics.Mean(early) - ArrayStatistics.Mean(late)) / Math.Sqrt(VarianceOfMean(early) + VarianceOfMean(late));
    }

    [MethodImpl(Simd.Hot)]
    private static double[] Centre(double[] chain, double mean)
    {
        double[] centred = new double[chain.Length];
        for (int i = 0; i < chain.Length; i++)
        {
            centred[i] = chain[i] - mean;
        }

        return centred;
    }
}
