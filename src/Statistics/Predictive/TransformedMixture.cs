using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Predictive;

/// <summary>
/// A mixture of predictives that each have a scale of their own, as a distribution on the scale that they were transformed from.
/// </summary>
/// <param name="parts">Their weights add up to 1. A caller may fill their predictives again, and use this again.</param>
internal sealed class TransformedMixture(TransformedMixture.Part[] parts) : IPredictive
{
    /// <summary>One predictive, back on the data's scale.</summary>
    public static TransformedMixture Of(IPredictive predictive, Transform transform) => new([new(predictive, transform, 1)]);

    public double AtLeast(double threshold)
    {
        double sum = 0;
        foreach (Part part in parts)
        {
            double own = part.Transform.Threshold(threshold);
            sum += part.Weight * (double.IsNegativeInfinity(own) ? 1 : part.Predictive.AtLeast(own));
        }

        return Math.Min(1, sum);
    }

    /// <summary>It lies between the parts' own quantiles, where the Illinois form of the false position method finds it.</summary>
    public double Quantile(double p)
    {
        double low = double.PositiveInfinity;
        double high = double.NegativeInfinity;
        foreach (Part part in parts)
        {
            double own = part.Transform.Invert(part.Predictive.Quantile(p));
            low = Math.Min(low, own);
            high = Math.Max(high, own);
        }

        return high > low ? Root(p, low, Math.Min(high, 1e100)) : low;
    }

    /// <param name="transform">It must be linear, unless every part has the identity for its own.</param>
    public (double Mean, double Sd) Moments(Transform transform)
    {
        if (parts is [{ Transform: var own } only] && own == Transform.Identity)
        {
            return only.Predictive.Moments(transform);
        }

        // The variance is the mean of the parts' variances plus the variance of their means, here about the first part's.
        double origin = double.NaN;
        double shift = 0;
        double second = 0;
        foreach ((int number, Part part) in parts.Index())
        {
            (double mean, double sd) = part.Predictive.Moments(part.Transform);
            origin = number == 0 ? mean : origin;
            shift += part.Weight * (mean - origin);
            second += part.Weight * (sd * sd + (mean - origin) * (mean - origin));
        }

        return (transform.Invert(origin + shift), transform.Divisor * Math.Sqrt(Math.Max(0, second - shift * shift)));
    }

    /// <summary>Where there is no mean, the median stands in for it.</summary>
    public ForecastScore Score(double observed)
    {
        if (parts is [{ Predictive: NormalMixture mixture, Transform: var own }] && own == Transform.Identity)
        {
            return ForecastScore.Of(mixture, observed);
        }

        (double mean, double sd) = Moments(Transform.Identity);
        return new(observed, double.IsFinite(mean) ? mean : Quantile(0.5), sd, Quantile(0.025), Quantile(0.975), Crps(observed));
    }

    /// <summary>∫ (F(x) − 1{x ≥ observed})² dx, by two-point Gauss rules between knots that are even on each part's own scale.</summary>
    /// <remarks>For a normal or a lognormal, it is within 1e-4 of the closed form.</remarks>
    public double Crps(double observed)
    {
        List<double> knots = [observed];
        foreach (Part part in parts)
        {
            (double mean, double sd) = part.Predictive.Moments(Transform.Identity);
            for (double z = -6; z <= 7; z += 0.5)
            {
                knots.Add(part.Transform.Invert(mean + z * sd));
            }
        }

        knots.RemoveAll(knot => !double.IsFinite(knot));
        knots.Sort();
        double integral = 0;
        for (int k = 1; k < knots.Count; k++)
        {
            double half = (knots[k] - knots[k - 1]) / 2;
            double middle = knots[k - 1] + half;
            double beyond = knots[k] <= observed ? 1 : 0;
            double first = AtLeast(middle - half / Math.Sqrt(3)) - beyond;
            double second = AtLeast(middle + half / Math.Sqrt(3)) - beyond;
            integral += half * (first * first + second * second);
        }

        return integral;
    }

    private double Root(double p, double low, double high)
    {
        double Excess(double x) => 1 - AtLeast(x) - p;
        double atLow = Excess(low);
        double atHigh = Excess(high);
        double x = atLow >= 0 ? low : high;
        int side = 0;
        for (int iteration = 0; iteration < 60 && atLow < 0 && atHigh > 0; iteration++)
        {
            x = low - atLow * (high - low) / (atHigh - atLow);
            double excess = Excess(x);
            if (Math.Abs(excess) < 1e-7)
            {
                break;
            }

            // An end that stays twice in a row has its value halved, so that the next step falls nearer to it.
            if (excess < 0)
            {
                low = x;
                atLow = excess;
                atHigh /= side < 0 ? 2 : 1;
            }
            else
            {
                high = x;
                atHigh = excess;
                atLow /= side > 0 ? 2 : 1;
            }

            side = Math.Sign(excess);
        }

        return x;
    }

    /// <param name="Transform">From the mixture's scale to that of the predictive.</param>
    internal sealed record Part(IPredictive Predictive, Transform Transform, double Weight);
}
