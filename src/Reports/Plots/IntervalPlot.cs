using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Reports.Plots;

/// <summary>An estimate with its interval.</summary>
internal sealed record IntervalRow(string Name, double Estimate, double Low, double High);

/// <summary>Named estimates one under another, each on a line that spans its interval.</summary>
internal static class IntervalPlot
{
    private const int LongestName = 26;

    /// <param name="reference">Where to draw a dashed line.</param>
    public static Figure Draw(string title, string axis, IReadOnlyList<IntervalRow> rows, double? reference = null, Interval? range = null)
    {
        var plot = new Plot(title, axis, null)
        {
            XRange = range,
            YRange = new(0.4 - rows.Count, 0.6),
            RowNames = [.. rows.Select(row => Display.Shortened(row.Name, LongestName))],
        };
        if (reference is double x)
        {
            plot.Line([(x, 0.6), (x, 0.4 - rows.Count)], Plot.Grey, thickness: 1, dashed: true);
        }

        foreach ((int i, IntervalRow row) in rows.Index())
        {
            plot.Line([(row.Low, -i), (row.High, -i)], Palette.Series[0], thickness: 2);
        }

        return plot.Points(rows.Select((row, i) => (row.Estimate, (double)-i, 3.5)), 0x222222).Draw(480, 100 + 20 * rows.Count);
    }
}
