using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The report's answer: the maps of each response, and of pairs of classes.</summary>
internal sealed class MapSections(SurfaceOutput output, Report report)
{
    private const int MostStations = 1000;

    private static readonly Interval Probability = new(0, 1);

    private readonly SurfacePlan _plan = output.Plan;
    private readonly SurfaceDigest _drawn = output.Drawn;
    private readonly MapDrawer _maps = Drawer(output.Plan, output.Drawn.Image);

    /// <summary>Among thousands of stations only some are marked, since they would hide the map.</summary>
    public static MapDrawer Drawer(SurfacePlan plan, MapImage image) =>
        new(
            image,
            plan.Workspace.Window?.Rings ?? [],
            plan.Stations.At(Samples.Thin(plan.Stations.Length, MostStations)),
            !plan.Workspace.System.IsPlanar
        );

    public void Write()
    {
        foreach ((int j, FormulaResponse response) in _plan.Responses.Index().Where(_ => output.Totals.Count > 0))
        {
            report.Section(response.Classes is { Title: not "class" } preset ? $"{response.Name}: {preset.Title}" : response.Name);
            if (response.Classes is { } scheme)
            {
                int index = _plan.Classified.Index().First(classified => classified.Item == response).Index;
                new ClassSection(output, _maps, report).Write(
                    response.Name,
                    scheme.Names,
                    output.Totals.Classes[index],
                    result => result.Classes[index],
                    scheme.Bounds
                );
            }

            WriteValues(response, j);
        }

        foreach ((int pair, (FormulaResponse first, FormulaResponse second)) in _plan.Pairs.Index())
        {
            WritePairs(pair, first, second);
        }

        if (_plan.Smooth is not null)
        {
            report.Note(
                "The maps are multilevel B-splines through the results at the targets. Between targets they know nothing of the covariates or the stations."
            );
        }

        if (_plan.Stations.Length > MostStations)
        {
            report.Note($"The maps mark {MostStations:N0} of the {_plan.Stations.Length:N0} stations.");
        }
    }

    private string Share(double count) => Display.Percent(count / output.Totals.Count);

    private void WriteValues(FormulaResponse response, int j)
    {
        double[] Summary(string column) =>
            _drawn.Layer(r => r.Summaries[j * TargetResult.SummaryColumns.Length + Array.IndexOf(TargetResult.SummaryColumns, column)]);
        bool hasMoments = response.Formula.Transform.HasMoments;
        double[] medians = Summary("q500"),
            sds = Summary(hasMoments ? "sd" : "model_sd");
        Figure[] figures =
        [
            _maps.Continuous($"{response.Name}: median", medians, Palette.Values, MapDrawer.Bulk(medians)),
            _maps.Continuous(
                $"{(hasMoments ? response.Name : response.Formula.Left)}: standard deviation",
                sds,
                Palette.Uncertainty,
                MapDrawer.Bulk(sds)
            ),
        ];
        report.Heading("Value and uncertainty");
        if (!_plan.IsPosterior)
        {
            Interval span = Interval.Of(medians);
            double width = ArrayStatistics.MedianInplace([
                .. Summary("q975").Zip(Summary("q025"), (high, low) => high - low).Where(w => !double.IsNaN(w)),
            ]);
            report.Paragraph(
                $"On the map the median runs from {Display.Number(span.Low)} to {Display.Number(span.High)}, and a typical 95% interval is {Display.Number(width)} wide."
            );
            report.Show(FigureSize.Wide, figures);
            return;
        }

        double[] effects = _drawn.Layer(r => r.Effects[2 * j]);
        double reach = Interval.Of(effects.Select(Math.Abs)).High;
        report.Show(
            FigureSize.Panel,
            [.. figures, _maps.Continuous($"{response.Formula.Left}: spatial effect", effects, Palette.Diverging, new(-reach, reach))]
        );
        report.Note(
            $"The spatial effect is what the place adds to {response.Formula.Left}, beyond its terms{(response.CoefficientNames.Count > response.Design.Names.Count ? " and the earlier responses" : "")}."
        );
    }

    private void WritePairs(int pair, FormulaResponse first, FormulaResponse second)
    {
        const int MostMaps = 6;
        (string[] rows, string[] columns, double[] totals) = (first.Classes!.Names, second.Classes!.Names, output.Totals.Pairs[pair]);
        double least = 0.002 * output.Totals.Count;
        int[] shownRows =
        [
            .. Enumerable.Range(0, rows.Length).Where(a => totals.Skip(a * columns.Length).Take(columns.Length).Sum() >= least),
        ];
        int[] shownColumns =
        [
            .. Enumerable.Range(0, columns.Length).Where(b => totals.Where((_, i) => i % columns.Length == b).Sum() >= least),
        ];
        report.Section($"{first.Name} and {second.Name} together");
        report.Paragraph(
            $"The expected share of the {_plan.Targets.Set.Noun} in each pair of classes, and the probability of the commonest pairs."
        );
        report.Table(
            [$"{first.Name} \\ {second.Name}", .. shownColumns.Select(b => columns[b])],
            shownRows.Select(string[] (a) => [rows[a], .. shownColumns.Select(b => Share(totals[a * columns.Length + b]))])
        );
        report.Show(
            FigureSize.Panel,
            [
                .. Enumerable
                    .Range(0, totals.Length)
                    .Where(i => totals[i] >= least)
                    .OrderByDescending(i => totals[i])
                    .Take(MostMaps)
                    .Select(i =>
                        _maps.Continuous(
                            $"Probability of {rows[i / columns.Length]} and {columns[i % columns.Length]}",
                            _drawn.Layer(r => r.Pairs[pair][i]),
                            Palette.Probability,
                            Probability
                        )
                    ),
            ]
        );
    }
}
