using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Reports.Plots;

internal static class ValidationPlots
{
    private const int MostPoints = 1500;

    /// <summary>Predicted against observed, with each 95% interval when there are few enough to see.</summary>
    public static Figure Predictions(string name, IReadOnlyList<ForecastScore> all)
    {
        ForecastScore[] points = Thin(all);
        Interval span = Interval.Of(points.Select(point => point.Observed));
        var plot = new Plot($"{name}: predicted against observed", "observed", "predicted");
        if (points.Length <= 200)
        {
            plot.Line(
                points.SelectMany(p => new[] { (p.Observed, p.Lower), (p.Observed, p.Upper), (double.NaN, double.NaN) }),
                0xBBBBBB,
                thickness: 1
            );
        }

        return plot.Line([(span.Low, span.Low), (span.High, span.High)], Plot.Grey, dashed: true, thickness: 1)
            .Points(points.Where(p => p.IsCovered).Select(p => (p.Observed, p.Mean, 2.6)), Palette.Series[0], "within its 95% interval")
            .Points(points.Where(p => !p.IsCovered).Select(p => (p.Observed, p.Mean, 3.4)), Palette.Series[1], "outside")
            .Draw(480, 330);
    }

    /// <summary>Standardised errors against normal quantiles: on the diagonal when the stated uncertainty is right.</summary>
    public static Figure Errors(string title, string axis, IEnumerable<double> all)
    {
        double[] errors = Thin([.. all.Order()]);
        return new Plot(title, "normal quantile", axis)
            .Line([(-3, -3), (3, 3)], Plot.Grey, dashed: true, thickness: 1)
            .Points(errors.Select((error, i) => (Normal.InvCDF(0, 1, (i + 0.5) / errors.Length), error, 2.6)), Palette.Series[0])
            .Draw(480, 330);
    }

    /// <summary>
    /// How often events happened, against the probability that they were given. A bar is the 95% interval of a frequency.
    /// </summary>
    /// <param name="events">Says what the events are.</param>
    public static Figure Reliability(string name, string events, IReadOnlyList<ReliabilityBin> bins)
    {
        var plot = new Plot($"{name}: reliability", $"probability given to {events}", "share that happened")
        {
            XRange = new(-0.03, 1.03),
            YRange = new(-0.03, 1.03),
        };
        plot.Line([(0, 0), (1, 1)], Plot.Grey, dashed: true, thickness: 1);
        foreach (ReliabilityBin bin in bins)
        {
            plot.Line([(bin.Probability, bin.Interval.Low), (bin.Probability, bin.Interval.High)], 0x999999, thickness: 1.2);
        }

        return plot.Points(bins.Select(bin => (bin.Probability, bin.Frequency, 3.6)), Palette.Series[0]).Draw(480, 330);
    }

    private static T[] Thin<T>(IReadOnlyList<T> items) => [.. items.Where((_, i) => i % (1 + items.Count / MostPoints) == 0)];
}
