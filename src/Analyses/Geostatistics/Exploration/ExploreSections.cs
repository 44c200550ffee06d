using ActorGeo.Analyses.Outputs;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Exploration;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Geostatistics.Exploration;

/// <summary>The report of an <c>explore</c> job: what looks wrong, the summaries, and then each variable.</summary>
internal sealed class ExploreSections(MapGround ground, ExploredData data, Findings findings, Report report)
{
    /// <summary>What passes these is in the tables, but not on the page.</summary>
    private const int MostVariables = 12,
        MostSuspects = 40,
        MostScatters = 6;

    public void Write()
    {
        WriteSuspects();
        WriteSummaries();
        ExploredColumn[] drawn = [.. data.Columns.Where(column => column.Summary.Min < column.Summary.Max).Take(MostVariables)];
        if (drawn.Length < data.Columns.Length)
        {
            report.Note(
                $"Figures are drawn for the first {MostVariables} variables that vary. Name others under 'variables' to see theirs."
            );
        }

        Site[] sites = data.Frame.Sites;
        Box bounds = Box.Around(sites);
        MapImage image = MapImage.OfStations(sites, bounds.Diagonal > 0 ? bounds : bounds.Grow(1));
        var maps = new MapDrawer(ground, image, Cartography.Stations(data.Frame, Cartography.Marked(data.Frame), _ => ""));
        foreach (ExploredColumn column in drawn)
        {
            report.Section(column.Name);
            report.Show(
                FigureSize.Panel,
                [
                    Quartiles(maps, image, column),
                    .. data.Coordinates.Select(axis => DistributionPlots.Scatter(axis.Name, axis.Values, column.Name, column.Values)),
                    DistributionPlots.Histogram(column.Name, column.Present),
                    DistributionPlots.Quantiles(column.Name, column.Present),
                    DistributionPlots.Box(column.Name, column.Present, column.Summary),
                ]
            );
        }

        WriteCorrelations([.. drawn, .. data.Coordinates]);
    }

    private static Figure Quartiles(MapDrawer maps, MapImage image, ExploredColumn column)
    {
        ColumnSummary s = column.Summary;
        double[] bounds = [s.Min, s.Q25, s.Median, s.Q75, s.Max];
        return maps.Classes(
            $"{column.Name}: quartiles",
            [
                .. image
                    .Shown.Select(place => column.Values[place])
                    .Select(value => double.IsNaN(value) ? -1 : bounds[1..4].Count(bound => value > bound)),
            ],
            [.. Enumerable.Range(0, 4).Select(q => $"{Display.Number(bounds[q])} to {Display.Number(bounds[q + 1])}")],
            maps.Style.Values.Steps(4),
            new() { Readings = [new(column.Name, [.. image.Shown.Select(place => column.Values[place])])] }
        );
    }

    private void WriteSuspects()
    {
        report.Section("Rows to check");
        if (findings.Suspects.Length == 0)
        {
            report.Paragraph(
                "No row looks like an error: there is no isolated extreme, stray position, repeated site or text among numbers."
            );
            return;
        }

        report.Paragraph(
            $"These look like errors, though they may be true: {string.Join(", ", findings.Suspects.CountBy(suspect => suspect.Reason).Select(kind => $"{kind.Key} ({kind.Value:N0})"))}."
                + (findings.Suspects.Length > MostSuspects ? " The first are shown; suspects.csv has them all." : "")
        );
        report.Table(
            ["Row", "Variable", "Why", "Detail"],
            findings
                .Suspects.Take(MostSuspects)
                .Select(string[] (s) => [data.Names.List([s.Row]), s.Variable ?? "position", s.Reason, s.Detail]),
            textColumns: 4
        );
    }

    private void WriteSummaries()
    {
        static string[] Row(string name, ColumnSummary s) =>
            [
                name,
                $"{s.Count:N0}",
                $"{s.Missing:N0}",
                .. new[] { s.Min, s.Q25, s.Median, s.Mean, s.Q75, s.Max, s.Sd }.Select(value => Display.Number(value, 4)),
                Display.Number(s.Skewness, 2),
            ];
        static string[] Advice(string name, BoxCoxProfile? p) =>
            p is null
                ? [name, "none: it needs ten values, all above zero", "", ""]
                :
                [
                    name,
                    Findings.Formula(name, p),
                    Display.Number(p.Lambda),
                    $"{Display.Number(p.Plausible.Low)} to {Display.Number(p.Plausible.High)}",
                ];

        report.Section("Summaries");
        report.Table(
            ["Variable", "Count", "Missing", "Least", "25%", "Median", "Mean", "75%", "Greatest", "SD", "Skewness"],
            data.Columns.Concat(data.Coordinates).Select(column => Row(column.Name, column.Summary))
        );
        report.Table(
            ["Variable", "Suggested scale", "Box-Cox λ", "95% interval"],
            data.Columns.Zip(findings.Profiles, (column, profile) => Advice(column.Name, profile)),
            textColumns: 2
        );
        report.Note(
            "A trend can explain a skew, and so make a transform needless. In the plots below, the orange line joins the means of ten groups."
        );
    }

    private void WriteCorrelations(ExploredColumn[] shown)
    {
        ColumnPair[] pairs = [.. findings.Pairs.Where(pair => shown.Contains(pair.First) && shown.Contains(pair.Second))];
        if (pairs.Length == 0)
        {
            return;
        }

        string Entry(ExploredColumn first, ExploredColumn second) =>
            pairs.FirstOrDefault(pair => (pair.First, pair.Second) == (first, second)) is { } found
                ? $"{Display.Number(Math.Round(found.Pearson, 2))} ({Display.Number(Math.Round(found.Spearman, 2))})"
                : "";
        report.Section("Correlations");
        report.Paragraph("Pearson's correlation, with Spearman's in brackets, and the pairs of variables in which it is strongest.");
        report.Table(
            ["", .. shown.Skip(1).Select(column => column.Name)],
            shown.SkipLast(2).Select(string[] (first) => [first.Name, .. shown.Skip(1).Select(second => Entry(first, second))])
        );
        report.Show(
            FigureSize.Panel,
            [
                .. pairs
                    .Where(pair => !data.Coordinates.Contains(pair.Second) && !double.IsNaN(pair.Spearman))
                    .OrderByDescending(pair => Math.Abs(pair.Spearman))
                    .Take(MostScatters)
                    .Select(pair => DistributionPlots.Scatter(pair.First.Name, pair.First.Values, pair.Second.Name, pair.Second.Values)),
            ]
        );
    }
}
