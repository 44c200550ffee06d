namespace ActorGeo.Statistics;

/// <summary>A normal prediction, which takes the variogram model as known.</summary>
/// <param name="Mean">The best linear unbiased prediction.</param>
/// <param name="StandardDeviation">The root of the kriging variance.</param>
public readonly record struct KrigingEstimate(double Mean, double StandardDeviation);
