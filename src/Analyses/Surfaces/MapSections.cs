using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The report's answer: the maps of each response, and of pairs of classes.</summary>
internal sealed class MapSections(SurfaceMap map, Report report)
{
    private const int MostStations = 1000;

    private static readonly Interval Probability = new(0, 1);

    private readonly MapDrawer _maps = Drawer(map, map.Drawn.Image);

    /// <summary>Among thousands of stations only some are marked, since they would hide the map.</summary>
    /// <param name="outlines">To draw in the place of the window's.</param>
    /// <param name="marks">Further places, which are numbered.</param>
    public static MapDrawer Drawer(SurfaceMap map, MapImage image, IReadOnlyList<Site[]>? outlines = null, Site[]? marks = null) =>
        new(
            image,
            outlines ?? map.Workspace.Window?.Rings ?? [],
            map.Data.Sites.At(Samples.Thin(map.Data.Count, MostStations)),
            !map.Workspace.System.IsPlanar,
            marks
        );

    /// <param name="drawn">For each response, the columns of the result that hold its realisations.</param>
    public static void WriteRealisations(Report report, SurfaceMap map, MapResult result, Columns[] drawn)
    {
        MapDrawer maps = Drawer(map, result.Image);
        report.Section("Realisations");
        report.Paragraph(
            "Each is as likely as any other, and as rough as the model says the truth is. The median above is smoother than any of them."
        );
        foreach ((FormulaResponse response, Columns own) in map.Responses.Zip(drawn))
        {
            double[][] fields = [.. Enumerable.Range(own.First, own.Count).Select(result.Layer)];
            Interval span = MapDrawer.Bulk(fields.SelectMany(field => field));
            report.Show(
                FigureSize.Panel,
                [.. fields.Select((field, r) => maps.Continuous($"{response.Name}: realisation {r + 1}", field, Palette.Values, span))]
            );
        }
    }

    public void Write()
    {
        foreach ((int j, FormulaResponse response) in map.Responses.Index().Where(_ => map.Totals.Count > 0))
        {
            report.Section(response.Classes is { Title: not "class" } preset ? $"{response.Name}: {preset.Title}" : response.Name);
            if (response.Classes is { } scheme)
            {
                new ClassSection(map, _maps, report).Write(
                    response.Name,
                    scheme.Names,
                    map.Row.Classes[j],
                    map.Row.Likeliest[j],
                    scheme.Bounds
                );
            }

            WriteValues(response, j);
        }

        foreach (((int first, int second), Columns pairs) in map.Row.PairsOfResponses.Zip(map.Row.Pairs))
        {
            WritePairs(pairs, map.Responses[first], map.Responses[second]);
        }

        if (map.IsInterpolated)
        {
            report.Note(
                "The maps are multilevel B-splines through the results at the targets. Between targets they know nothing of the covariates or the stations."
            );
        }

        if (map.Data.Count > MostStations)
        {
            report.Note($"The maps mark {MostStations:N0} of the {map.Data.Count:N0} stations.");
        }
    }

    private string Share(double count) => Display.Percent(count / map.Totals.Count);

    private void WriteValues(FormulaResponse response, int j)
    {
        double[] Summary(Statistic statistic) => map.Drawn.Layer(map.Row.ColumnOf(j, statistic));
        bool hasMoments = response.Formula.Transform.HasMoments;
        double[] medians = Summary(Statistic.Q500),
            sds = Summary(hasMoments ? Statistic.Sd : Statistic.ModelSd);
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
        if (!map.Shape.IsPosterior)
        {
            Interval span = Interval.Of(medians);
            double width = ArrayStatistics.MedianInplace([
                .. Summary(Statistic.Q975).Zip(Summary(Statistic.Q025), (high, low) => high - low).Where(w => !double.IsNaN(w)),
            ]);
            report.Paragraph(
                $"On the map the median runs from {Display.Number(span.Low)} to {Display.Number(span.High)}, and a typical 95% interval is {Display.Number(width)} wide."
            );
            report.Show(FigureSize.Wide, figures);
            return;
        }

        double[] effects = map.Drawn.Layer(map.Row.Effects[j].First);
        double reach = Interval.Of(effects.Select(Math.Abs)).High;
        report.Show(
            FigureSize.Panel,
            [.. figures, _maps.Continuous($"{response.Formula.Left}: spatial effect", effects, Palette.Diverging, new(-reach, reach))]
        );
        report.Note(
            $"The spatial effect is what the place adds to {response.Formula.Left}, beyond its terms{(response.CoefficientNames.Count > response.Design.Names.Count ? " and the earlier responses" : "")}."
        );
    }

    private void WritePairs(Columns pairs, FormulaResponse first, FormulaResponse second)
    {
        const int MostMaps = 6;
        string[] rows = first.Classes!.Names;
        string[] columns = second.Classes!.Names;
        double[] totals = [.. pairs.Of(map.Totals.Digest.Sums)];
        double least = 0.002 * map.Totals.Count;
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
            $"The expected share of the {map.Noun} in each pair of classes, and the probability of the commonest pairs."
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
                            map.Drawn.Layer(pairs[i]),
                            Palette.Probability,
                            Probability
                        )
                    ),
            ]
        );
    }
}
