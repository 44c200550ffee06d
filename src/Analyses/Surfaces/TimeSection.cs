using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The report's maps of each response through time. Pointing at one gives the whole series at that place.</summary>
internal static class TimeSection
{
    private const int MostShown = 12;

    /// <summary>A block of a raster is held with all of its bands.</summary>
    private const int MostValues = 4000;

    private static readonly Statistic[] Shown = [Statistic.Q500, Statistic.Q025, Statistic.Q975];

    /// <summary>Refuses too many times, and has the map keep what this section draws.</summary>
    public static void Prepare(SurfaceMap map)
    {
        MapSchema schema = map.Map.Schema;
        map.Inputs.Refuse(
            (
                "targets.times",
                schema.Slices > 1 && schema.Width > MostValues,
                $"a job with these results maps at most {MostValues / schema.SliceWidth} times. Split them over several, with 'reuse'."
            )
        );
        foreach (int slice in Slices(schema).Skip(1))
        {
            schema.Shown.AddRange(map.Responses.SelectMany((_, j) => Shown.Select(statistic => ColumnOf(map, j, statistic, slice))));
        }
    }

    /// <summary>Those that the report draws: all, or some that are evenly spread from the first to the last.</summary>
    public static int[] Slices(MapSchema schema)
    {
        int count = Math.Min(schema.Slices, MostShown);
        return [.. Enumerable.Range(0, count).Select(i => i * (schema.Slices - 1) / Math.Max(1, count - 1))];
    }

    public static void Write(SurfaceMap map, Report report)
    {
        int[] slices = Slices(map.Map.Schema);
        foreach ((int j, FormulaResponse response) in map.Responses.Index().Where(_ => slices.Length > 1 && map.Totals.Count > 0))
        {
            string[] times = [.. slices.Select(slice => map.Map.Targets.Times!.Texts[slice])];
            double[] Layer(Statistic statistic, int slice) => map.Totals.Layer(ColumnOf(map, j, statistic, slice));
            Reading At(int slice, string time) =>
                new(time, Layer(Statistic.Q500, slice)) { Interval = (Layer(Statistic.Q025, slice), Layer(Statistic.Q975, slice)) };
            Reading[] series = [.. slices.Zip(times, At)];
            double[][] medians = Array.ConvertAll(slices, slice => Layer(Statistic.Q500, slice));
            double[] means = Array.ConvertAll(medians, layer => map.Drawer.Maps.Supported(layer).Where(double.IsFinite).Average());
            ColourScale scale = map.Drawer.Scale(response, medians);
            var extras = new MapExtras { Caption = map.Drawer.Label(response), Readings = series };

            report.Section($"{response.Name} through time");
            report.Paragraph(
                $"Over the map, the median is lowest at {times[Array.IndexOf(means, means.Min())]}, {Display.Number(means.Min())} "
                    + "on average, "
                    + $"and highest at {times[Array.IndexOf(means, means.Max())]}, {Display.Number(means.Max())}."
            );
            Figure Draw(double[] layer, string time) => map.Drawer.Maps.Continuous($"{response.Name}: {time}", layer, scale, extras);
            report.Show(FigureSize.Panel, [.. medians.Zip(times, (layer, time) => Draw(layer, time) with { Time = time })]);
            if (slices.Length < map.Map.Schema.Slices)
            {
                report.Note($"These are {slices.Length} of the {map.Map.Schema.Slices} times. The result files hold all.");
            }
        }
    }

    private static int ColumnOf(SurfaceMap map, int response, Statistic statistic, int slice) =>
        slice * map.Map.Schema.SliceWidth + map.Row.ColumnOf(response, statistic);
}
