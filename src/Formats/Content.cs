namespace ActorGeo.Formats;

/// <summary>What a job wants from a file. It decides which member of an archive, or which layer, is read.</summary>
internal enum Content
{
    Table,
    Polygons,
    Raster,

    /// <summary>Points, lines and polygons alike.</summary>
    Features,
}
