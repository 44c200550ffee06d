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
    public static Figure Errors(string name, IReadOnlyList<ForecastScore> all)
    {
        double[] errors = Thin([.. all.Where(point => point.Sd > 0).Select(point => point.Error / point.Sd).Order()]);
        return new Plot($"{name}: standardised errors", "normal quantile", "error / sd")
            .Line([(-3, -3), (3, 3)], Plot.Grey, dashed: true, thickness: 1)
            .Points(errors.Select((error, i) => (Normal.InvCDF(0, 1, (i + 0.5) / errors.Length), error, 2.6)), Palette.Series[0])
            .Draw(480, 330);
    }

    private static T[] Thin<T>(IReadOnlyList<T> items) => [.. items.Where((_, i) => i % (1 + items.Count / MostPoints) == 0)];
}
