using ActorGeo.Statistics.Regression;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Predictive;

/// <summary>One normal distribution on the formula's scale, which may be a point mass.</summary>
internal readonly record struct NormalPredictive(double Mean, double Sd) : IPredictive
{
    private const double Z975 = 1.959963984540054;

    public double Lower => Mean - Z975 * Sd;

    public double Upper => Mean + Z975 * Sd;

    /// <remarks>Every cell of a map asks for the same three quantiles, so those are not computed.</remarks>
    public double Quantile(double p) =>
        p switch
        {
            0.025 => Lower,
            0.5 => Mean,
            0.975 => Upper,
            _ => Mean + Sd * Normal.InvCDF(0, 1, p),
        };

    /// <remarks>A point mass that rounding has left just below the threshold counts as at it.</remarks>
    public double AtLeast(double threshold)
    {
        if (!(Sd > 0))
        {
            return Mean >= threshold - 1e-11 * (1 + Math.Abs(Mean)) ? 1 : 0;
        }

        // Most class bounds lie far out. Beyond 8.3 standard deviations the tail is below the rounding error of 1.
        double z = (threshold - Mean) / Sd;
        return Math.Abs(z) > 8.3 ? (z < 0 ? 1 : 0) : SpecialFunctions.Erfc((threshold - Mean) / (Sd * Constants.Sqrt2)) / 2;
    }

    public (double Mean, double Sd) Moments(Transform transform)
    {
        if (transform.Power == 0)
        {
            double variance = Sd * transform.Divisor * Sd * transform.Divisor;
            double mean = Math.Exp(Mean * transform.Divisor + transform.Shift + variance / 2);
            return (mean - transform.Offset, mean * Math.Sqrt(double.ExpM1(variance)));
        }

        return transform.IsLinear ? (transform.Invert(Mean), Sd * transform.Divisor) : DataScale.Moments(this, transform);
    }

    public double LogDensity(double x) => -Constants.LogSqrt2Pi - Math.Log(Sd) - Math.Pow((x - Mean) / Sd, 2) / 2;

    /// <remarks>The CRPS of a normal is E|Y − y| − σ / √π.</remarks>
    public ForecastScore Score(double observed)
    {
        double error = observed - Mean,
            z = error / Sd;
        double crps =
            Sd > 0
                ? error * SpecialFunctions.Erf(z / Constants.Sqrt2)
                    + Sd * (2 * Math.Exp(-z * z / 2) / Constants.Sqrt2Pi - 1 / Constants.SqrtPi)
                : Math.Abs(error);
        return new(observed, Mean, Sd, Lower, Upper, crps);
    }
}
