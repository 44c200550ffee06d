using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;

namespace ActorGeo.Analyses.Patterns.Csr;

/// <summary>What the tests of a <c>csr</c> job found.</summary>
internal sealed class CsrReport(EventData data, CsrSpec spec)
{
    private static readonly Dictionary<string, (string Title, string Statistic, string High, string Low)> Analyses = new()
    {
        ["greig-smith"] = (
            "Greig-Smith's analysis",
            "index of dispersion",
            "counts that vary more than by chance",
            "counts that vary less than by chance"
        ),
        ["mead"] = ("Mead's analysis", "statistic over its expectation", "patches of like counts", "alternating counts"),
        ["besag"] = ("Besag's analysis", "mean rank correlation", "the two types together", "the two types apart"),
    };

    public Report Build(IReadOnlyList<CsrResult> found, Figure[] tessellations)
    {
        Report report = ReportParts.Start(
            spec,
            "Are the events placed at random?",
            $"Tests of complete spatial randomness, for {ReportParts.Source(data)}."
        );
        report.Section("Findings");
        foreach (CsrResult result in report.Shown(found))
        {
            if (spec.By is not null)
            {
                report.Heading(result.Study.Title($"{result.Study.Pattern.Count:N0} events"));
            }

            report.Lead(result.Study.Title(Counts(result)));
            report.Paragraph(Counts(result));
            report.Paragraph(Nearest(result));
            IGrouping<string, ScaleResult>[] scales = [.. result.Scales.GroupBy(scale => scale.Test.Analysis)];
            foreach (IGrouping<string, ScaleResult> analysis in scales.Where(_ => spec.Simulations > 0))
            {
                report.Paragraph(Scales(analysis));
            }

            report.Show(
                spec.By is null ? FigureSize.Wide : FigureSize.Small,
                [result.Study.Map(data.Plane), QuadratMap(result), .. scales.Select(analysis => Draw(result.Study, analysis))]
            );
        }

        if (tessellations.Length > 0)
        {
            report.Section("Tessellation");
            report.Paragraph("Each tile is the part of the window that is nearer to its event than to any other.");
            report.Show(FigureSize.Wide, tessellations);
        }

        report.Section("Tests");
        report.Table(
            ["Test", "Statistic", "p", "p by simulation"],
            found.SelectMany(result =>
                result.Tests.Select(
                    string[] (test) =>
                        [
                            result.Study.Title(test.Name),
                            Display.Number(test.Result.Statistic, 4),
                            ReportParts.P(test.Result.P),
                            ReportParts.P(test.Simulated),
                        ]
                )
            )
        );
        return report;
    }

    private static string Verdict(CsrTest test, string clustered, string regular, string neither) =>
        double.IsNaN(test.P)
            ? "were not tested"
            : $"{(test.P > CsrResult.Level ? neither : test.Clustered ? clustered : regular)} ({ReportParts.Evidence(test.P)})";

    private string Counts(CsrResult result) =>
        $"The counts in quadrats of {Display.Number(result.Quadrats.Grid.CellWidth / data.Plane.Unit)} by {data.Plane.Length(result.Quadrats.Grid.CellHeight)} "
        + $"{Verdict(result.Tests[0], "vary more than by chance, as they do when the intensity varies, and also when events attract each other", "are more even than by chance", "are consistent with randomness")}.";

    private string Nearest(CsrResult result) =>
        $"The distances to the nearest neighbour, on average {data.Plane.Length(result.Tests[1].Result.Statistic * 0.5 * Math.Sqrt(data.Window.Area / result.Study.Pattern.Count))}, "
        + $"{Verdict(result.Tests[2], "are shorter than by chance, as they are when events attract each other, and also when their intensity varies", "are longer than by chance: the events are more evenly spaced", "are consistent with randomness")}.";

    private string Scales(IGrouping<string, ScaleResult> analysis)
    {
        (string title, _, string high, string low) = Analyses[analysis.Key];
        string[] findings =
        [
            .. analysis
                .Where(scale => scale.Result.P <= CsrResult.Level)
                .GroupBy(scale => scale.Result.Statistic > scale.Mean)
                .Select(side =>
                    $"{(side.Key ? high : low)} with quadrats of {string.Join(", ", side.Select(scale => Display.Number(Size(scale))))}{data.Plane.UnitName}"
                ),
        ];
        return $"{title} finds {(findings.Length == 0 ? "no departure at any size of quadrat" : string.Join(", and ", findings))}.";
    }

    private double Size(ScaleResult scale) => Math.Sqrt(scale.Test.Grid.CellArea) / data.Plane.Unit;

    private Figure QuadratMap(CsrResult result)
    {
        int events = result.Study.Pattern.Count;
        double[] residuals =
        [
            .. result
                .Quadrats.Counts(result.Study.Pattern.All)
                .Zip(result.Quadrats.Shares, (count, share) => (count - share * events) / Math.Sqrt(share * events)),
        ];
        double reach = Math.Max(3, residuals.Where(double.IsFinite).Max(Math.Abs));
        return data.Plane.Map(
            result.Study.Title("Quadrats: (observed − expected) / √expected"),
            new(result.Quadrats.Grid, residuals),
            new ColourScale(Palette.Diverging, new(-reach, reach))
        );
    }

    private Figure Draw(Study study, IGrouping<string, ScaleResult> analysis)
    {
        (string title, string statistic, _, _) = Analyses[analysis.Key];
        double Y(ScaleResult scale, double value) =>
            analysis.Key == "besag" ? value / scale.Test.Units
            : analysis.Key == "mead" && scale.Mean > 0 ? value / scale.Mean
            : value;
        var plot = new Plot(study.Title(title), data.Plane.Axis("side of a quadrat"), statistic);
        plot =
            spec.Simulations == 0
                ? plot
                : plot.Band(
                    [.. analysis.Select(scale => (Size(scale), Y(scale, scale.Band.Low), Y(scale, scale.Band.High)))],
                    Plot.Grey,
                    "95% by chance"
                );
        return plot.Line(analysis.Select(scale => (Size(scale), Y(scale, scale.Result.Statistic))), Palette.Series[0], "observed")
            .Points(analysis.Select(scale => (Size(scale), Y(scale, scale.Result.Statistic), 3.5)), Palette.Series[0])
            .Draw(spec.By is null ? 480 : 320, 300);
    }
}
