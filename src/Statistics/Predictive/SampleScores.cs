using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Predictive;

/// <summary>Scores of forecasts that are given as samples, or as probabilities.</summary>
internal static class SampleScores
{
    /// <remarks>CRPS = E|Y − y| − ½ E|Y − Y′|, where the second mean is Σ (2i − n + 1) y₍ᵢ₎ × 2 / n(n − 1).</remarks>
    /// <param name="sorted">Rising.</param>
    public static ForecastScore Of(double[] sorted, double observed)
    {
        int n = sorted.Length;
        double distance = 0;
        double spread = 0;
        for (int i = 0; i < n; i++)
        {
            distance += Math.Abs(sorted[i] - observed) / n;
            spread += (2 * i - n + 1) * sorted[i] / n / (n - 1);
        }

        (double mean, double sd) = ArrayStatistics.MeanStandardDeviation(sorted);
        return new(observed, mean, sd, sorted[(int)(0.025 * n)], sorted[(int)(0.975 * n)], Math.Max(0, distance - spread));
    }

    /// <summary>The randomised quantile residual of Dunn and Smyth (1996), which is standard normal if the forecasts are right.</summary>
    /// <param name="uniform">Places the observation among the samples that equal it.</param>
    public static double QuantileResidual(double[] samples, double observed, double uniform)
    {
        int below = samples.Count(sample => sample < observed);
        int equal = samples.Count(sample => sample == observed);
        return Normal.InvCDF(0, 1, (below + uniform * (equal + 1)) / (samples.Length + 1));
    }

    /// <summary>The mean of (outcome − probability)² over the trials.</summary>
    public static double Brier(Outcomes[] rows) =>
        rows.Sum(row => row.Successes * Math.Pow(1 - row.Probability, 2) + row.Failures * Math.Pow(row.Probability, 2))
        / rows.Sum(row => row.Successes + row.Failures);

    /// <summary>
    /// The area under the ROC curve: the chance that a success was given a higher probability than a failure; half for ties.
    /// </summary>
    public static double Auc(Outcomes[] rows)
    {
        double failuresBelow = 0;
        double successes = 0;
        double pairs = 0;
        foreach (IGrouping<double, Outcomes> tie in rows.GroupBy(row => row.Probability).OrderBy(tie => tie.Key))
        {
            double own = tie.Sum(row => row.Successes);
            double failures = tie.Sum(row => row.Failures);
            pairs += own * (failuresBelow + failures / 2);
            failuresBelow += failures;
            successes += own;
        }

        return pairs / (successes * failuresBelow);
    }
}
