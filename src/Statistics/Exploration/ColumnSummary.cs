using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Exploration;

/// <summary>Quantiles are R's default, type 7. The skewness is m₃ / m₂^1.5. What too few values leave undefined is NaN.</summary>
internal sealed record ColumnSummary(
    int Count,
    int Missing,
    double Min,
    double Q25,
    double Median,
    double Mean,
    double Q75,
    double Max,
    double Sd,
    double Skewness
)
{
    /// <param name="column">NaN where a value is missing.</param>
    public static ColumnSummary Of(double[] column)
    {
        double[] sorted = [.. column.Where(double.IsFinite)];
        Array.Sort(sorted);
        double Quantile(double p) => SortedArrayStatistics.QuantileCustom(sorted, p, QuantileDefinition.R7);
        double mean = ArrayStatistics.Mean(sorted);
        double spread = ArrayStatistics.PopulationStandardDeviation(sorted);
        double skewness =
            sorted.Length > 0 && sorted[0] < sorted[^1] ? sorted.Average(value => Math.Pow((value - mean) / spread, 3)) : double.NaN;
        return new(
            sorted.Length,
            column.Length - sorted.Length,
            Quantile(0),
            Quantile(0.25),
            Quantile(0.5),
            mean,
            Quantile(0.75),
            Quantile(1),
            ArrayStatistics.StandardDeviation(sorted),
            skewness
        );
    }
}
