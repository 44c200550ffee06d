using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The report's table of the polygons whose means are predicted.</summary>
internal static class PolygonSection
{
    private const int MostRows = 200;

    public static void Write(Report report, SurfaceMap map, PolygonTargets polygons)
    {
        // The coordinator holds the values only of the polygons that cover a pixel of the maps.
        MapResult result = map.Totals;
        double[] medians = result.Layer(map.Row.ColumnOf(0, Statistic.Q500));
        int[] listed = [.. Enumerable.Range(0, medians.Length).Where(place => !double.IsNaN(medians[place])).Take(MostRows)];
        bool[]? isExtrapolated = result.IsExtrapolated;
        string Name(int place) => polygons.NameOf(result.Image.Shown[place]) + (isExtrapolated?[place] == true ? " (extrapolated)" : "");
        Column[] columns = [new("Polygon", Name), .. map.Responses.SelectMany((response, j) => ColumnsOf(map, response, j))];
        report.Section("Polygons");
        report.Paragraph("The predicted mean over each polygon, as its median and 95% interval.");
        report.Table(
            [.. columns.Select(column => column.Header)],
            listed.Select(string[] (place) => [.. columns.Select(column => column.Cell(place))])
        );
        if (listed.Length < result.Count)
        {
            report.Note($"These are {listed.Length:N0} of the {result.Count:N0} polygons; predictions.csv has all.");
        }
    }

    private static IEnumerable<Column> ColumnsOf(SurfaceMap map, FormulaResponse response, int j)
    {
        string Value(Statistic statistic, int place) => Display.Number(map.Totals.Layer(map.Row.ColumnOf(j, statistic))[place]);
        yield return new(
            response.Name,
            place => $"{Value(Statistic.Q500, place)} ({Value(Statistic.Q025, place)} to {Value(Statistic.Q975, place)})"
        );
        if (response.Classes is { Names: var names })
        {
            double[][] layers = [.. names.Select((_, c) => map.Totals.Layer(map.Row.Classes[j][c]))];
            (int[] classes, double[] chances) = ClassSection.Likeliest(layers);
            yield return new(
                "Most probable class",
                place => classes[place] < 0 ? "–" : $"{names[classes[place]]} ({Display.Percent(chances[place])})"
            );
        }
    }

    /// <param name="Cell">Takes a polygon's position among those that the maps show.</param>
    private sealed record Column(string Header, Func<int, string> Cell);
}
