using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Reports;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <summary>What a tested curve shows, in a sentence and a plot.</summary>
/// <param name="nullModel">To follow "under".</param>
internal sealed class CurveFindings(TestedCurve curve, Plane plane, string nullModel)
{
    private const int MaxRuns = 3;

    /// <summary>The verdict of the extreme rank length test.</summary>
    public string Sentence
    {
        get
        {
            double p = curve.Erl.Result.P;
            string finding =
                double.IsNaN(p) ? "no test was made"
                : curve.Erl.Band.All(band => double.IsNaN(band.Low))
                    ? $"there are too few simulations to reject {nullModel} at the level {curve.Alpha} ({ReportParts.Evidence(p)})"
                : p > curve.Alpha
                    ? $"the pattern is consistent with {nullModel} at all distances up to {plane.Length(curve.Radii.Max)} ({ReportParts.Evidence(p)})"
                : $"{Departures(curve.Erl.Band)} ({ReportParts.Evidence(p)})";
            return curve.Study.Title($"By {curve.Name}, {finding}.");
        }
    }

    /// <summary>For each test, its name, finding, statistic and p-value.</summary>
    public IEnumerable<string[]> Rows =>
        [
            Row("Extreme rank length", curve.Erl.Result, () => Departures(curve.Erl.Band)),
            Row("Maximum absolute deviation", curve.Mad.Result, () => Departures(curve.Mad.Band)),
            Row("Integrated squared deviation (DCLF)", curve.Dclf, () =>
                $"the curve as a whole, up to {plane.Length(curve.Radii.Max)}, is unlike those under {nullModel}"
            ),
        ];

    public Figure Draw()
    {
        Summary kind = curve.Function.Kind;
        double scale = Math.Pow(
            plane.Unit,
            kind == Summary.K ? -2
                : kind == Summary.L ? -1
                : 0
        );
        double Y(int step, double value) => scale * (kind is Summary.K or Summary.L ? value - curve.Theory[step] : value);
        IEnumerable<(double, double)> Line(double[] values) =>
            values
                .Index()
                .Where(value => double.IsFinite(value.Item))
                .Select(value => (curve.Radii[value.Index] / plane.Unit, Y(value.Index, value.Item)));
        var plot = new Plot(
            curve.Study.Title(curve.Name),
            plane.Axis("distance r"),
            kind switch
            {
                Summary.K => "K(r) − πr²",
                Summary.L => "L(r) − r",
                Summary.Pcf => "g(r)",
                _ => $"{kind}(r)",
            }
        )
        {
            XRange = new(0, curve.Radii.Max / plane.Unit),
        };
        (double, double, double)[] global =
        [
            .. curve
                .Erl.Band.Index()
                .Where(band => !double.IsNaN(band.Item.Low))
                .Select(band => (curve.Radii[band.Index] / plane.Unit, Y(band.Index, band.Item.Low), Y(band.Index, band.Item.High))),
        ];
        plot = global.Length == 0 ? plot : plot.Band(global, Plot.Grey, $"global {Display.Percent(1 - curve.Alpha)}");
        if (curve.Mean.Any(double.IsFinite))
        {
            plot.Line(Line([.. curve.Pointwise.Select(band => band.Low)]), Plot.Grey, "pointwise", 0.8)
                .Line(Line([.. curve.Pointwise.Select(band => band.High)]), Plot.Grey, null, 0.8);
        }

        return plot.Line(
                Line(curve.Mean.Any(double.IsFinite) ? curve.Mean : curve.Theory),
                Palette.Series[5],
                "expected",
                1.2,
                dashed: true
            )
            .Line(Line(curve.Observed), Palette.Series[0], "observed", 2)
            .Draw(440, 340);
    }

    private string[] Row(string test, TestResult result, Func<string> departure)
    {
        string finding =
            double.IsNaN(result.P) ? "not tested"
            : result.P > curve.Alpha ? "no departure"
            : departure();
        return [test, $"{char.ToUpperInvariant(finding[0])}{finding[1..]}.", Display.Number(result.Statistic), ReportParts.P(result.P)];
    }

    private string Departures(Interval[] band)
    {
        string? above = Distances(step => curve.Observed[step] > band[step].High),
            below = Distances(step => curve.Observed[step] < band[step].Low);
        (string? closer, string? further) = curve.Function.RisesWithClustering ? (above, below) : (below, above);
        string[] types = curve.Study.TypeNames;
        (string subject, string more, string less) = curve.Function.Cross
            ? (
                $"events of '{types[curve.Study.Pattern.Target]}' are",
                $"more frequent near those of '{types[0]}'",
                $"rarer near those of '{types[0]}'"
            )
            : ("the events are", "more clustered", "more evenly spaced");
        return (closer, further) switch
        {
            (null, null) => $"the curve runs along the edge of those under {nullModel} at many distances",
            (_, null) => $"{subject} {more} than under {nullModel} {closer}",
            (null, _) => $"{subject} {less} than under {nullModel} {further}",
            _ => $"{subject} {more} than under {nullModel} {closer}, and {less} {further}",
        };
    }

    /// <summary>The runs of distances at which something holds; null if there is none.</summary>
    private string? Distances(Func<int, bool> holds)
    {
        int[] steps = [.. Enumerable.Range(0, curve.Radii.Count).Where(holds)];
        int[][] runs = [.. steps.Index().GroupBy(step => step.Item - step.Index, step => step.Item).Select(run => run.ToArray())];
        string Span(int[] run) =>
            run.Length == 1
                ? plane.Length(curve.Radii[run[0]])
                : $"{Display.Number(curve.Radii[run[0]] / plane.Unit)} to {plane.Length(curve.Radii[run[^1]])}";
        return runs.Length == 0 ? null
            : runs.Length > MaxRuns ? $"at scattered distances from {Span(steps)}"
            : $"at {(steps.Length > 1 ? "distances" : "a distance")} of {string.Join(" and ", runs.Select(Span))}";
    }
}
