using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Diagnostics;

/// <summary>
/// A sum of n pointwise scores, or of their differences, with the standard error √(n var) (Vehtari, Gelman and Gabry 2017).
/// </summary>
internal readonly record struct PointwiseSum(double Sum, double StandardError)
{
    public static PointwiseSum Of(double[] values) => new(values.Sum(), Math.Sqrt(values.Length * ArrayStatistics.Variance(values)));
}
