using MathNet.Numerics.Interpolation;

namespace ActorGeo.Statistics.Patterns.Fitting;

/// <summary>
/// A model's intensity, and the rate at which its cells are occupied, as multiples of its trend. The factors are linear in the
/// logarithm of the trend between knots, and constant beyond them. Without knots, both are unknown.
/// </summary>
internal sealed record Calibration(double[] Knots, double[] IntensityFactors, double[] RateFactors)
{
    private readonly Func<double, double> _intensity = Between(Knots, IntensityFactors);
    private readonly Func<double, double> _rate = Between(Knots, RateFactors);

    public double Intensity(double trend) => trend * _intensity(trend);

    /// <summary>The chance of an event in a cell is 1 − exp(−rate × area).</summary>
    public double Rate(double trend) => trend * _rate(trend);

    private static Func<double, double> Between(double[] knots, double[] factors)
    {
        LinearSpline? spline = knots.Length > 1 ? LinearSpline.InterpolateSorted(knots, factors) : null;
        return trend => spline?.Interpolate(Math.Clamp(Math.Log(trend), knots[0], knots[^1])) ?? factors.FirstOrDefault(double.NaN);
    }
}
