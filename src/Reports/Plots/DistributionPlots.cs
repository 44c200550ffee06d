using ActorGeo.Statistics.Exploration;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Reports.Plots;

/// <summary>Pictures of one variable's values.</summary>
internal static class DistributionPlots
{
    private const double Width = 360,
        Height = 250;
    private const int MostPoints = 600;

    /// <summary>Adds the outline of equal bins, in which each value counts for a weight, and gives their heights.</summary>
    public static double[] AddHistogram(Plot plot, double[] values, Interval range, int bins, double weight, string? label = null)
    {
        double width = range.Width / bins;
        double[] heights = new double[bins];
        foreach (double value in values)
        {
            if (range.Contains(value))
            {
                heights[Math.Min(bins - 1, (int)((value - range.Low) / width))] += weight;
            }
        }

        (double X, double Y)[] steps = [.. Enumerable.Range(0, 2 * bins).Select(i => (range.Low + (i + 1) / 2 * width, heights[i / 2]))];
        plot.Band([.. steps.Select(step => (step.X, 0.0, step.Y))], Palette.Series[0]).Line(steps, Palette.Series[0], label, 1.2);
        return heights;
    }

    public static Figure Histogram(string name, double[] values)
    {
        Interval range = Interval.Of(values);
        var plot = new Plot($"{name}: histogram", name, "rows") { XRange = range, YFromZero = true };
        AddHistogram(plot, values, range, (int)Math.Clamp(2 * Math.Cbrt(values.Length), 5, 50), 1);
        return plot.Draw(Width, Height);
    }

    /// <summary>Sorted values against normal quantiles, with the line through their quartiles.</summary>
    public static Figure Quantiles(string name, double[] values)
    {
        double[] sorted = [.. values.Order()];
        double Z(int rank) => Normal.InvCDF(0, 1, (rank + 0.5) / sorted.Length);
        (double low, double high) = (SortedArrayStatistics.LowerQuartile(sorted), SortedArrayStatistics.UpperQuartile(sorted));
        (double, double) OnLine(double z) => (z, (low + high) / 2 + z * (high - low) / 1.349);
        return new Plot($"{name}: normal Q-Q plot", "normal quantile", name)
            .Line([OnLine(Z(0)), OnLine(-Z(0))], Plot.Grey, dashed: true, thickness: 1)
            .Points(Ranks(sorted.Length).Select(rank => (Z(rank), sorted[rank], 2.2)), Palette.Series[0])
            .Draw(Width, Height);
    }

    /// <summary>Tukey's box plot: the whiskers reach the furthest values within one and a half boxes of it.</summary>
    public static Figure Box(string name, double[] values, ColumnSummary summary)
    {
        (double low, double high) = (summary.Q25, summary.Q75);
        Interval fences = new(low - 1.5 * (high - low), high + 1.5 * (high - low)),
            whiskers = Interval.Of(values.Where(fences.Contains));
        double[] outliers = [.. values.Where(value => !fences.Contains(value)).Order()];
        return new Plot($"{name}: box plot", null, name) { XRange = new(-1, 1), HasXTicks = false }
            .Band([(-0.3, low, high), (0.3, low, high)], Palette.Series[0])
            .Line(
                [
                    (0, whiskers.Low),
                    (0, low),
                    (-0.3, low),
                    (-0.3, high),
                    (0.3, high),
                    (0.3, low),
                    (0, low),
                    (double.NaN, double.NaN),
                    (0, high),
                    (0, whiskers.High),
                ],
                Palette.Series[0],
                thickness: 1.2
            )
            .Line([(-0.3, summary.Median), (0.3, summary.Median)], Palette.Series[0], thickness: 3)
            .Points(Ranks(outliers.Length).Select(rank => (0.0, outliers[rank], 2.6)), Palette.Series[5])
            .Draw(Width, Height);
    }

    /// <summary>One variable against another, with its means in ten groups of equal size.</summary>
    public static Figure Scatter(string xName, double[] x, string yName, double[] y)
    {
        (double X, double Y)[] points =
        [
            .. x.Zip(y).Where(point => double.IsFinite(point.First + point.Second)).OrderBy(point => point.First),
        ];
        return new Plot($"{yName} against {xName}", xName, yName)
            .Points(Ranks(points.Length).Select(rank => (points[rank].X, points[rank].Y, 2.2)), Palette.Series[0])
            .Line(
                points
                    .Index()
                    .GroupBy(point => 10L * point.Index / points.Length, point => point.Item)
                    .Select(group => (group.Average(p => p.X), group.Average(p => p.Y))),
                Palette.Series[1]
            )
            .Draw(Width, Height);
    }

    /// <summary>As many as a picture can show, with all of those at the two ends.</summary>
    private static IEnumerable<int> Ranks(int count) =>
        Enumerable.Range(0, count).Where(rank => rank % (1 + count / MostPoints) == 0 || Math.Min(rank, count - 1 - rank) < 40);
}
