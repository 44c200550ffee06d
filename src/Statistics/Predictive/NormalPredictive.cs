using ActorGeo.Statistics.Regression;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Predictive;

/// <summary>One normal distribution on the formula's scale, which may be a point mass.</summary>
internal readonly record struct NormalPredictive(double Mean, double Sd)
{
    private const double Z975 = 1.959963984540054;

    public double Lower => Mean - Z975 * Sd;

    public double Upper => Mean + Z975 * Sd;

    /// <summary>P(Y ≥ t). A point mass that rounding has left just below t counts as at it.</summary>
    public double AtLeast(double threshold) =>
        Sd > 0 ? SpecialFunctions.Erfc((threshold - Mean) / (Sd * Constants.Sqrt2)) / 2
        : Mean >= threshold - 1e-11 * (1 + Math.Abs(Mean)) ? 1
        : 0;

    /// <summary>On the data's scale.</summary>
    /// <param name="scratch">A mixture of one component, which is overwritten.</param>
    public (double Mean, double Sd) Moments(Transform transform, NormalMixture scratch)
    {
        if (transform.Power == 0)
        {
            double variance = Sd * transform.Divisor * Sd * transform.Divisor;
            double mean = Math.Exp(Mean * transform.Divisor + transform.Shift + variance / 2);
            return (mean - transform.Offset, mean * Math.Sqrt(double.ExpM1(variance)));
        }

        if (transform.IsLinear)
        {
            return (transform.Invert(Mean), Sd * transform.Divisor);
        }

        (scratch.Means[0], scratch.Variances[0]) = (Mean, Sd * Sd);
        scratch.Prepare();
        return DataScale.Moments(scratch, transform);
    }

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
