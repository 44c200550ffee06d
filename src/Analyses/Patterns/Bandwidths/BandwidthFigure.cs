using ActorGeo.Reports;
using ActorGeo.Reports.Plots;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Patterns.Bandwidths;

internal static class BandwidthFigure
{
    /// <summary>A selector's criterion at each candidate, with the best marked.</summary>
    public static Figure Draw(Study study, Plane plane, BandwidthOptions options, (double Value, double Error)[] criterion, double best)
    {
        (double X, double Y, double Error)[] curve =
        [
            .. criterion
                .Select((point, step) => (X: options.Candidates[step] / plane.Unit, Y: point.Value, point.Error))
                .Where(point => double.IsFinite(point.Y)),
        ];

        // The first few candidates can be so poor that they would flatten the rest.
        double least = curve.Min(point => point.Y),
            ceiling = least + 8 * (curve.Select(point => point.Y).Median() - least);
        curve = [.. curve.Where(point => point.Y <= ceiling)];
        var plot = new Plot(study.Title("Choice of the bandwidth"), plane.Axis("bandwidth σ"), options.Criterion);
        if (options.Method == "bootstrap")
        {
            plot = plot.Band(
                [.. curve.Select(point => (point.X, point.Y - 2 * point.Error, point.Y + 2 * point.Error))],
                Palette.Series[0],
                "two standard errors"
            );
        }

        return plot.Line(curve.Select(point => (point.X, point.Y)), Palette.Series[0])
            .Points([(best / plane.Unit, least, 4)], Palette.Series[5], $"best: σ = {plane.Length(best)}")
            .Draw(480, 380);
    }
}
