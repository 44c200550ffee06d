using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;

namespace ActorGeo.Analyses.Maps;

/// <summary>A map's results as vector layers, and the limits of those.</summary>
internal static class MapLayers
{
    /// <summary>One unit builds a GeoPackage in memory, and one dissolves the outlines of a raster.</summary>
    private const int MostValues = 20_000_000,
        MostOutlinedCells = 25_000_000;

    private const int MostStyles = 20;

    public static void RequireExportable(JobInputs inputs, Map map)
    {
        JobSpec job = inputs.Document.Spec;
        long values = map.Targets is ListedTargets list ? (long)list.Frame.Count * map.Schema.Files.Sum(layout => layout.Count + 3) : 0;
        inputs.Refuse(
            (
                "export",
                job.Exports(ExportForm.GeoPackage) && values > MostValues,
                $"the GeoPackage would hold {values:N0} values, and the limit is {MostValues:N0}. Use fewer targets, or ask for parquet."
            ),
            (
                "export",
                job.Exports(ExportForm.Boundaries) && map.IsGrid && map.Count > MostOutlinedCells,
                $"the map has {map.Description}, and boundaries are drawn for at most {MostOutlinedCells:N0}. Use larger cells."
            )
        );
    }

    /// <summary>A layer for each table, with a field for each of a raster's bands.</summary>
    public static IEnumerable<VectorLayer> Of(ListedTargets targets, MapSchema schema) =>
        schema.Files.Select(layout => new VectorLayer(layout.Name, targets.System.Code, [.. Styles(layout).Take(MostStyles)])
        {
            Pivot = new(layout.Keys, layout.Columns, layout.BandNames),
            Regions = (targets as PolygonTargets)?.Regions,
        });

    /// <summary>One for each group: by its class, its median, or else its first value.</summary>
    private static IEnumerable<FieldStyle> Styles(ResultLayout layout)
    {
        int column = Math.Max(0, Array.IndexOf(layout.Columns, "q500"));
        return layout
            .BandNames.Chunk(layout.Columns.Length)
            .Select(bands => new FieldStyle(bands[column]))
            .Select((style, group) => layout.Classes is null ? style : new(style.Field, layout.Classes[group], layout.ColoursOf(group)));
    }
}
