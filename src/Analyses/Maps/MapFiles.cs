using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;

namespace ActorGeo.Analyses.Maps;

/// <summary>A result file whose parts are written by units, and joined by the coordinator without being read.</summary>
internal interface IMapFile
{
    /// <summary>On a node: starts the part for a run of blocks.</summary>
    IPartWriter Begin((int From, int To) blocks, Stream output);

    /// <summary>On the coordinator: adds what comes before and after the parts.</summary>
    void Assemble(ResultFolder results, IReadOnlyList<FilePart> parts);
}

internal interface IPartWriter
{
    /// <param name="places">Block after block, and rising in each. One that is passed over gets an empty result.</param>
    void Write(int[] places, Rows rows);

    /// <returns>The blocks of a raster's part.</returns>
    EncodedBlock[] Complete();
}

internal static class MapFiles
{
    /// <summary>GeoJSON of more than this is too large to be of use.</summary>
    private const int MostFeatures = 100_000,
        MostProperties = 100;

    /// <summary>On cells, each result is a raster. At listed places it is a table, and GeoJSON if they have a place on the globe.</summary>
    public static IMapFile[] Of(TargetBlocks targets, MapSchema schema)
    {
        if (targets is GridBlocks grid)
        {
            IEnumerable<ResultLayout> outlined = schema.Files.Where(layout => schema.OutlinesClasses && layout.Classes is not null);
            return [.. schema.Files.Select(one => new RasterFile(one, grid)), .. outlined.Select(one => new ClassPatchFile(one, grid))];
        }

        var list = (ListBlocks)targets;
        IEnumerable<ResultLayout> features = schema.Files.Where(layout =>
            list is { ToDegrees: not null, Count: <= MostFeatures } && layout.Count <= MostProperties
        );
        return
        [
            .. schema.Files.Select(layout => new TableFile(layout, list.Written, list.Names)),
            .. features.Select(layout => new FeatureFile(layout, list)),
        ];
    }
}
