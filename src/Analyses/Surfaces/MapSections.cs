using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The report's answer: the maps of each response, and of pairs of classes.</summary>
internal sealed class MapSections(SurfaceMap map, Report report)
{
    private MapDrawer Maps => map.Drawer.Maps;

    /// <param name="drawn">For each response, the columns of the result that hold its realisations.</param>
    public static void WriteRealisations(Report report, SurfaceMap map, MapResult result, Columns[] drawn)
    {
        MapDrawer maps = map.Drawer.Over(result.Image, map.IsInterpolated ? null : map.Totals.IsExtrapolated);
        report.Section("Realisations");
        report.Paragraph(
            "Each is as likely as any other, and as rough as the model says the truth is. The median above is smoother than any of them."
        );
        foreach ((FormulaResponse response, Columns own) in map.Responses.Zip(drawn))
        {
            double[][] fields = [.. Enumerable.Range(own.First, own.Count).Select(result.Layer)];
            bool isLogged = SurfaceDrawer.IsLogged(response);
            var scale = new ColourScale(maps.Style.Values, ColourScale.Bulk(fields.SelectMany(maps.Supported), isLogged), isLogged);
            var extras = new MapExtras { Caption = map.Drawer.Label(response) };
            report.Show(
                FigureSize.Panel,
                [.. fields.Select((field, r) => maps.Continuous($"{response.Name}: realisation {r + 1}", field, scale, extras))]
            );
        }
    }

    public void Write()
    {
        TimeSection.Write(map, report);
        foreach ((int j, FormulaResponse response) in map.Responses.Index().Where(_ => map.Totals.Count > 0))
        {
            string heading = response.Classes is { Title: not "class" } preset ? $"{response.Name}: {preset.Title}" : response.Name;
            report.Section(map.Map.Targets.Times is { } times ? $"{heading} at {times.Texts[0]}" : heading);
            if (response.Classes is { } scheme)
            {
                MapExtras extras = map.Drawer.Extras(j) with
                {
                    Caption = Cartography.Label(map.Inputs, response.Name) ?? "",
                    Observed = Array.ConvertAll(map.Drawer.Observed(response), scheme.ClassOf),
                };
                var classes = new MappedClasses(
                    response.Name,
                    scheme.Names,
                    scheme.Colours(Maps.Style.Values),
                    map.Row.Classes[j],
                    map.Row.Likeliest[j]
                );
                new ClassSection(map, report).Write(classes, extras, scheme.IsNamedByBounds ? null : scheme.Bounds);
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

        int stations = map.Data.Names.Times is null ? map.Data.Count : map.Data.Sites.DistinctBy(site => site.Place()).Count();
        if (stations > Cartography.MostStations)
        {
            report.Note($"The maps mark {Cartography.MostStations:N0} of the {stations:N0} stations.");
        }

        if (map is { Map.Targets: PolygonTargets polygons, Totals.Count: > 0 })
        {
            PolygonSection.Write(report, map, polygons);
        }
    }

    /// <summary>Says what was left out of the sentence before it.</summary>
    public static void NoteExtrapolation(SurfaceMap map, Report report)
    {
        int count = map.Totals.Count - map.Supported.Count;
        if (count == 0)
        {
            return;
        }

        double distance = map.Map.Schema.Extrapolation!.Distance;
        string length = map.Ground.Metres * distance is not double metres ? $"{Display.Number(distance, 2)} units"
            : metres >= 1000 ? $"{Display.Number(metres / 1000, 2)} km"
            : $"{Display.Number(metres, 2)} m";
        bool Occurs(int cause) => map.Totals.Range(map.Row.Width + cause).High > 0;
        string[] causes =
        [
            .. Occurs(1) ? [$"over {length} from every station"] : Array.Empty<string>(),
            .. Occurs(2) ? ["with a covariate outside the data's range"] : Array.Empty<string>(),
        ];
        report.Note(
            $"That leaves out {count:N0} extrapolated {map.NounFor(count)} ({Display.Percent((double)count / map.Totals.Count)} of the "
                + $"map), {string.Join(", or ", causes)}. Such places are grey and hatched on the maps, and count in no figure of this "
                + "section. The result files hold them."
        );
    }

    private string Share(double count) => Display.Percent(count / map.Supported.Count);

    private void WriteValues(FormulaResponse response, int j)
    {
        SurfaceDrawer drawer = map.Drawer;
        bool hasMoments = response.Formula.Transform.HasMoments;
        bool isLogged = hasMoments && SurfaceDrawer.IsLogged(response);
        double[] medians = drawer.Summary(j, Statistic.Q500);
        double[] sds = drawer.Summary(j, hasMoments ? Statistic.Sd : Statistic.ModelSd);
        ColourScale scale = drawer.Scale(response, medians);
        MapExtras extras = drawer.Extras(j);
        MapExtras ofMedian = extras with
        {
            Caption = drawer.Label(response),
            Observed = drawer.Observed(response),
            ContourLevels = response.Classes?.Breaks ?? scale.Ticks,
        };
        List<Figure> figures =
        [
            Maps.Continuous($"{response.Name}: median", medians, scale, ofMedian),
            Maps.Continuous(
                $"{(hasMoments ? response.Name : response.Formula.Left)}: standard deviation",
                sds,
                new(Palette.Uncertainty, ColourScale.Bulk(Maps.Supported(sds), isLogged), isLogged),
                extras with { Caption = $"Standard deviation of {(hasMoments ? drawer.Label(response) : response.Formula.Left)}" }
            ),
        ];
        if (map.Shape.IsPosterior)
        {
            double[] effects = map.Drawn.Layer(map.Row.Effects[j].First);
            double reach = Interval.Of(Maps.Supported(effects).Select(Math.Abs)).High;
            string beyond = response.CoefficientNames.Count > response.Design.Names.Count ? " and the earlier responses" : "";
            extras = extras with { Caption = $"What the place adds to {response.Formula.Left}, beyond its terms{beyond}" };
            figures.Add(
                Maps.Continuous($"{response.Formula.Left}: spatial effect", effects, new(Palette.Diverging, new(-reach, reach)), extras)
            );
        }

        if (response.Classes is not null)
        {
            report.Heading("Value and uncertainty");
        }

        Interval span = Interval.Of(Maps.Supported(medians));
        double[] widths = [.. drawer.Summary(j, Statistic.Q975).Zip(drawer.Summary(j, Statistic.Q025), (high, low) => high - low)];
        double width = ArrayStatistics.MedianInplace([.. Maps.Supported(widths).Where(one => !double.IsNaN(one))]);
        report.Paragraph(
            $"On the map the median runs from {Display.Number(span.Low)} to {Display.Number(span.High)}, and a typical 95% "
                + $"interval is {Display.Number(width)} wide."
        );
        if (response.Classes is null)
        {
            NoteExtrapolation(map, report);
        }

        report.Show(figures.Count == 2 ? FigureSize.Wide : FigureSize.Panel, figures);
    }

    private void WritePairs(Columns pairs, FormulaResponse first, FormulaResponse second)
    {
        const int MostMaps = 6;
        string[] rows = first.Classes!.Names;
        string[] columns = second.Classes!.Names;
        double[] totals = [.. pairs.Of(map.Supported.Digest.Sums)];
        double least = 0.002 * map.Supported.Count;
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
            $"The expected share of the {map.SupportedNoun} in each pair of classes, and the probability of the commonest pairs."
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
                        Maps.Continuous(
                            $"Probability of {rows[i / columns.Length]} and {columns[i % columns.Length]}",
                            map.Drawn.Layer(pairs[i]),
                            ColourScale.Probability,
                            new() { Caption = "Probability" }
                        )
                    ),
            ]
        );
    }
}
