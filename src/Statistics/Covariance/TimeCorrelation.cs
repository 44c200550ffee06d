namespace ActorGeo.Statistics.Covariance;

/// <summary>The factor in time of a separable structure: λ + (1 − λ) ρ(|u| / range). What awaits its fit is NaN.</summary>
/// <param name="Persistence">λ, the share of the variance that does not change.</param>
internal sealed record TimeCorrelation(CorrelationFamily Family, double Range, double Shape = 1, double Persistence = 0)
{
    public static CorrelationFamily Exponential { get; } = CorrelationFamily.Find("exponential")!;

    public double At(double lag) => Persistence + (1 - Persistence) * Family.Correlation(Math.Abs(lag) / Range, Shape);
}
