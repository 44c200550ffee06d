using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Predictive;

/// <summary>The logarithm of an amount that is zero, so that this is −∞, unless it is present.</summary>
/// <param name="presence">The probability that it is.</param>
/// <param name="amount">Its logarithm if it is.</param>
internal sealed class HurdlePredictive(double presence, IPredictive amount) : IPredictive
{
    public double Quantile(double p) => p <= 1 - presence ? double.NegativeInfinity : amount.Quantile((p - 1 + presence) / presence);

    public double AtLeast(double threshold) => double.IsNegativeInfinity(threshold) ? 1 : presence * amount.AtLeast(threshold);

    /// <remarks>On the scale of the logarithm they are those of an amount that is present.</remarks>
    public (double Mean, double Sd) Moments(Transform transform)
    {
        (double mean, double sd) = amount.Moments(transform);
        return transform.IsLinear ? (mean, sd) : (presence * mean, Math.Sqrt(presence * (sd * sd + (1 - presence) * mean * mean)));
    }
}
