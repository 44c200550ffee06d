using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace ActorGeo.Statistics.Predictive;

/// <summary>Some trials that were given one probability of success.</summary>
internal readonly record struct Outcomes(double Probability, double Successes, double Failures);

/// <summary>The events that were given much the same probability.</summary>
/// <param name="Count">Of their rows, since the trials of one row err together.</param>
/// <param name="Probability">Their mean probability.</param>
/// <param name="Frequency">The share of them that happened.</param>
internal sealed record ReliabilityBin(int Count, double Probability, double Frequency)
{
    /// <summary>Wilson's 95% interval of the frequency, which takes the events as independent.</summary>
    public Interval Interval
    {
        get
        {
            double k = 1.96 * 1.96 / Count;
            double centre = (Frequency + k / 2) / (1 + k);
            double reach = Math.Sqrt(k * Frequency * (1 - Frequency) + k * k / 4) / (1 + k);
            return new(centre - reach, centre + reach);
        }
    }
}

/// <summary>Whether events happen as often as their forecasts say.</summary>
internal static class Reliability
{
    private const double Z = 1.959963984540054;

    /// <summary>Few events get five bins of equal width, and many get ten.</summary>
    public static ReliabilityBin[] Bins(IReadOnlyCollection<Outcomes> events)
    {
        int count = events.Count < 1000 ? 5 : 10;
        return
        [
            .. events
                .GroupBy(one => Math.Min(count - 1, (int)(count * one.Probability)))
                .OrderBy(bin => bin.Key)
                .Select(bin => new ReliabilityBin(
                    bin.Count(),
                    bin.Average(one => one.Probability),
                    bin.Average(one => one.Successes / (one.Successes + one.Failures))
                )),
        ];
    }

    /// <summary>P(Y ≥ bound), under the shifted lognormal that has a forecast's mean and 95% interval.</summary>
    /// <remarks>
    /// Its quantile at the normal score z is m + a (e^(bz) − 1) / b, and its mean m + a (e^(b²/2) − 1) / b. That is exact for a normal
    /// forecast, where b = 0, and for a lognormal one.
    /// </remarks>
    public static Func<double, double> Exceedance(ForecastScore forecast)
    {
        double width = forecast.Upper - forecast.Lower;
        if (!(width > 0))
        {
            return bound => forecast.Mean >= bound ? 1 : 0;
        }

        // The mean's place in the interval falls as b rises, as far as b = ±2.
        static double Place(double b) => Math.Abs(b) < 1e-6 ? 0.5 : (Math.Exp(b * b / 2) - Math.Exp(-b * Z)) / (2 * Math.Sinh(b * Z));
        double place = Math.Clamp((forecast.Mean - forecast.Lower) / width, Place(1.9), Place(-1.9));
        if (Math.Abs(place - 0.5) < 1e-4)
        {
            return bound => Normal.CDF(0, 1, 2 * Z * (forecast.Mean - bound) / width);
        }

        double skew = Bisection.FindRoot(b => Place(b) - place, -1.91, 1.91, 1e-7);
        return bound =>
        {
            double growth = Math.Exp(-skew * Z) + 2 * Math.Sinh(skew * Z) * (bound - forecast.Lower) / width;
            return Normal.CDF(0, 1, -Math.Log(Math.Max(0, growth)) / skew);
        };
    }
}
