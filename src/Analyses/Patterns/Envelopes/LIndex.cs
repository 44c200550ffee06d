using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <summary>The L-index of Genton et al. (2006): the area between the cross-type L of two years and the line L = r.</summary>
internal static class LIndex
{
    private const int UsualLags = 6,
        MaxPairs = 1000;

    /// <summary>A study for each two years that are a whole lag apart. Its labels end in the lag and the years.</summary>
    public static IEnumerable<Study> Pairs(EventData data, Study study, LIndexSpec spec)
    {
        (double Year, string Name, Frame Events)[] years =
        [
            .. data.Levels(study.Events, "l_index", spec.Column)
                .Select(level =>
                    double.TryParse(level.Level, CultureInfo.InvariantCulture, out double year) && double.IsInteger(year)
                        ? (year, level.Level, level.Events)
                        : throw new InputException(
                            $"{data.Workspace.Data.Table.Locate(level.Events.Rows[0])}: '{level.Level}' in column '{spec.Column}' is not a whole number. The L-index needs years, or other numbered periods."
                        )
                ),
        ];
        Study[] pairs =
        [
            .. from lag in Enumerable.Range(1, spec.Lags ?? UsualLags)
            from first in years
            from second in years
            where second.Year == first.Year + lag
            select new Study(
                [.. study.Labels, $"{lag}", first.Name, second.Name],
                $"{study.Name}{(study.Name.Length > 0 ? ", " : "")}{first.Name} to {second.Name}",
                study.Events,
                new([first.Events.Sites, second.Events.Sites], 1)
            )
            {
                TypeNames = [first.Name, second.Name],
            },
        ];
        return pairs.Length <= MaxPairs && (pairs.Length > 0 || study.Labels.Length > 0)
            ? pairs
            : throw data.Inputs.Error(
                "l_index",
                $"'{spec.Column}' gives {pairs.Length:N0} pairs of periods at these lags, and from 1 to {MaxPairs:N0} can be compared. Change 'lags'."
            );
    }

    /// <summary>The observed index among the simulated ones. A distance at which any curve has no value is left out.</summary>
    public static IndexResult Of(IReadOnlyList<double[]> curves, Radii radii, int rank)
    {
        int[] steps = [.. Enumerable.Range(1, radii.Steps).Where(step => curves.All(curve => double.IsFinite(curve[step])))];
        double[] indices = [.. curves.Select(curve => radii.Step * steps.Sum(step => curve[step] - radii[step]))];
        var envelope = new Envelope([.. indices.Select(double[] (index) => [index])]);
        return new(indices[0], envelope.Mean[0], envelope.Pointwise(rank)[0], MonteCarlo.TwoSided(indices).P);
    }

    public static void Write(ResultFolder results, string[] headers, IEnumerable<TestedCurve> curves)
    {
        using CsvWriter csv = results.Csv("l_index.csv", [.. headers, "function", "observed", "mean", "lower", "upper", "p_value"]);
        foreach (TestedCurve curve in curves)
        {
            (double observed, double mean, Interval band, double p) = curve.Index!;
            csv.Write(curve.Study.Row(curve.Name, observed, mean, band.Low, band.High, p));
        }
    }

    public static void Show(Report report, Plane plane, IReadOnlyList<TestedCurve> curves, double alpha, string nullModel)
    {
        report.Section("L-index");
        foreach (
            IGrouping<string, TestedCurve> function in curves.Where(curve => !double.IsNaN(curve.Index!.P)).GroupBy(curve => curve.Name)
        )
        {
            int Count(int sign) =>
                function.Count(curve => curve.Index!.P <= alpha && Math.Sign(curve.Index.Observed - curve.Index.Mean) == sign);
            report.Paragraph(
                $"By {function.Key}, the events of two periods lie closer together than under {nullModel} in {Count(1)} of the {function.Count()} pairs, and further apart in {Count(-1)}. "
                    + $"By chance, about {Display.Number(alpha * function.Count(), 2)} would do one or the other."
            );
        }

        double scale = 1 / (plane.Unit * plane.Unit);
        IEnumerable<Figure> figures = report
            .Shown([
                .. curves.GroupBy(curve =>
                    $"{curve.Name} at lag {curve.Study.Labels[^3]}{string.Concat(curve.Study.Labels[..^3].Select(level => $", {level}"))}"
                ),
            ])
            .Select(lag =>
            {
                (double Year, IndexResult Index)[] points =
                [
                    .. lag.Select(curve => (double.Parse(curve.Study.Labels[^2], CultureInfo.InvariantCulture), curve.Index!)),
                ];
                double origin = points[0].Year;
                var plot = new Plot(lag.Key, $"first period of the pair, from {origin}", "L-index")
                {
                    XRange = new(-0.5, points[^1].Year - origin + 0.5),
                };
                foreach ((int i, (double year, IndexResult index)) in points.Where(point => !double.IsNaN(point.Index.Band.Low)).Index())
                {
                    plot.Band(
                        [
                            (year - origin - 0.2, scale * index.Band.Low, scale * index.Band.High),
                            (year - origin + 0.2, scale * index.Band.Low, scale * index.Band.High),
                        ],
                        Plot.Grey,
                        i == 0 ? "simulations" : null
                    );
                }

                return plot.Line(points.Select(point => (point.Year - origin, scale * point.Index.Observed)), Palette.Series[0], "observed")
                    .Points(points.Select(point => (point.Year - origin, scale * point.Index.Observed, 3.5)), Palette.Series[0])
                    .Draw(380, 280);
            });
        report.Show(FigureSize.Panel, [.. figures]);
    }
}

internal sealed record IndexResult(double Observed, double Mean, Interval Band, double P);
