namespace ActorGeo.Formats.Rasters;

/// <summary>What a format's reader finds in a raster's file and beside it.</summary>
/// <param name="Metadata">In GDAL's order of precedence.</param>
internal sealed record RasterSource(IBand Band, IRasterMetadata[] Metadata)
{
    /// <summary>Zero where there is no data. It outranks the no-data value.</summary>
    public IBand? Mask { get; init; }

    /// <summary>Zero where there is no data. The no-data value outranks it.</summary>
    public IBand? Alpha { get; init; }

    /// <summary>The file's own, which outranks that of any sidecar.</summary>
    public Scaling? Scaling { get; init; }

    /// <summary>Asks each source in turn, until one answers.</summary>
    public static T? First<T>(IEnumerable<IRasterMetadata> ranked, Func<IRasterMetadata, T?> ask) =>
        ranked.Select(ask).FirstOrDefault(answer => answer is not null);
}
