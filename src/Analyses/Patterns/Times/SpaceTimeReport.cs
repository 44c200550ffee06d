using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Times;

/// <summary>The findings, figures and tests of an <c>envelope</c> job on dated events.</summary>
internal sealed class SpaceTimeReport(SpaceTimeJob job, IReadOnlyList<TestedSurface> surfaces)
{
    private const string ExcessLabel = "observed / expected − 1";

    private Plane Plane => job.Data.Plane;

    public Report Build()
    {
        EnvelopeSpec spec = job.Spec;
        Report report = ReportParts.Start(
            spec,
            "The events in space and time",
            $"{spec.Simulations:N0} permutations of the times, for {ReportParts.Source(job.Data)}."
        );
        report.Section("Findings");
        foreach (TestedSurface surface in surfaces)
        {
            report.Paragraph(surface.Study.Title(Finding(surface) + KnoxFinding(surface)));
        }

        report.Note(
            "The tests allow for places and for times at which events are frequent. They do not allow for a pattern that shifts, as when "
                + "each region has its own season or its own dry spell. So an excess does not show that one event causes another."
                + (job.IsForward ? " Swap the two types to see whether the excess is as great in the other order." : "")
        );
        foreach (TestedSurface surface in report.Shown(surfaces))
        {
            report.Show(FigureSize.Wide, ByDistance(surface), ByLag(surface), surface.Study.Map(Plane));
        }

        report.Section("Tests");
        string[] level = spec.By is null ? [] : ["Pattern"];
        report.Table([.. level, "Test", "Statistic", "p"], surfaces.SelectMany(Rows), textColumns: level.Length + 1);
        report.Method(
            "K(r, t) counts the pairs of events within a distance r and a time t of each other, with weights for the edges of the window "
                + "and of the period. If times have nothing to do with places, it is on average the product of the K functions of each. "
                + "The test 'residuals' sums its standardised excess over all r and t, and 'erl' looks for a departure in either "
                + "direction. Knox's test counts the pairs at one r and t. Each p-value is the observed rank among the permutations.",
            job.Settings,
            spec
        );
        return report;
    }

    private static IEnumerable<string[]> Rows(TestedSurface surface) =>
        surface.Tests.Select(string[] (test) =>
            [.. surface.Study.Labels, test.Name, Display.Number(test.Result.Statistic, 4), ReportParts.P(test.Result.P)]
        );

    /// <summary>The first step above zero, and the middle and last ones.</summary>
    private static int[] SomeSteps(Radii steps) => [.. new[] { 1, (steps.Steps + 1) / 2, steps.Steps }.Distinct()];

    private string Finding(TestedSurface surface)
    {
        TestResult test = surface.Interaction.Result;
        if (double.IsNaN(test.P))
        {
            return job.Spec.Simulations == 0
                ? "Without simulations there is no test."
                : "Too few pairs lie within these distances and lags for a test. Raise 'r.max' or 't.max'.";
        }

        string[] types = surface.Study.TypeNames;
        string claim =
            job.Spec.Types is null ? "that are close in space are also close in time"
            : job.IsForward ? $"of type '{types[0]}' are followed nearby by those of type '{types[1]}'"
            : $"of types '{types[0]}' and '{types[1]}' that are close in space are also close in time";
        string statement = $"{claim} more often than by chance ({ReportParts.Evidence(test.P)}).";
        return test.P > job.Spec.Alpha ? $"The test does not show that events {statement}" : $"Events {statement}{Peak(surface)}";
    }

    /// <summary>The greatest excess that passes the pointwise bound, other than among exact coincidences.</summary>
    private string Peak(TestedSurface surface)
    {
        bool IsClear(int cell) =>
            cell >= job.Lags.Count && cell % job.Lags.Count > 0 && surface.Observed[cell] > surface.Pointwise[cell].High;
        double Ratio(int cell) => surface.Observed[cell] / surface.Expected[cell];
        if (Enumerable.Range(0, surface.Observed.Length).Where(IsClear).OrderByDescending(Ratio).ToArray() is not [int peak, ..])
        {
            return "";
        }

        (int step, int timeStep) = Math.DivRem(peak, job.Lags.Count);
        return $" The excess is greatest within {Plane.Length(job.Radii[step])} and {job.Times.Duration(job.Lags[timeStep])}, with "
            + $"{Display.Number(Ratio(peak), 2)} times the expected pairs.";
    }

    private string KnoxFinding(TestedSurface surface) =>
        surface.Knox is { } test && job.Spec.Knox is { } close
            ? $" Knox's test counts {test.Statistic:N0} pairs within {Plane.Length(close.R)} and {job.Times.Duration(close.T)}"
                + (
                    double.IsNaN(test.P)
                        ? "."
                        : $", against {Display.Number(surface.ExpectedClosePairs)} by chance ({ReportParts.Evidence(test.P)})."
                )
            : "";

    private Figure ByDistance(TestedSurface surface) =>
        Sections(
            surface,
            new(surface.Study.Title("Excess of pairs, by distance"), Plane.Axis("distance r"), ExcessLabel),
            job.Radii.Map(r => r / Plane.Unit),
            SomeSteps(job.Lags).Select(lag => new Cut($"t = {job.Times.Duration(job.Lags[lag])}", step => surface.Cell(step, lag)))
        );

    private Figure ByLag(TestedSurface surface) =>
        Sections(
            surface,
            new(surface.Study.Title("Excess of pairs, by lag"), job.Times.Axis("lag t"), ExcessLabel),
            job.Lags.Map(t => t),
            SomeSteps(job.Radii).Select(step => new Cut($"r = {Plane.Length(job.Radii[step])}", lag => surface.Cell(step, lag)))
        );

    /// <summary>Draws the excess along some lines through the surface, and the global envelope of the first.</summary>
    private static Figure Sections(TestedSurface surface, Plot plot, double[] positions, IEnumerable<Cut> cuts)
    {
        foreach ((int c, Cut cut) in cuts.Index())
        {
            // At a step of zero only exact coincidences count, and their excess would dwarf the rest.
            (double X, int Cell)[] points =
            [
                .. positions.Select((x, step) => (X: x, Cell: cut.CellAt(step))).Skip(1).Where(point => surface.Expected[point.Cell] > 0),
            ];
            (double, double, double) Bounds((double X, int Cell) at) =>
                (at.X, surface.Excess(surface.Erl.Band[at.Cell].Low, at.Cell), surface.Excess(surface.Erl.Band[at.Cell].High, at.Cell));
            if (c == 0 && points.Any(point => double.IsFinite(surface.Erl.Band[point.Cell].Low)))
            {
                plot.Band([.. points.Select(Bounds)], Palette.Series[c], $"by chance at {cut.Label}");
            }

            plot.Line(points.Select(at => (at.X, surface.Excess(surface.Observed[at.Cell], at.Cell))), Palette.Series[c], cut.Label);
        }

        return plot.Line([(0, 0), (positions[^1], 0)], Plot.Grey, thickness: 1, dashed: true).Draw(440, 340);
    }

    /// <summary>A line through the surface, at one distance or one lag.</summary>
    private sealed record Cut(string Label, Func<int, int> CellAt);
}
