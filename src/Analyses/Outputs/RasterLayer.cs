using MessagePack;

namespace ActorGeo.Analyses.Outputs;

/// <summary>What the bands of a map's GeoTIFF hold: the same variables at each time in turn.</summary>
/// <param name="Name">Without its ending.</param>
/// <param name="System">The code of its coordinate system.</param>
/// <param name="Times">Null if it has none.</param>
[MessagePackObject]
internal sealed record RasterLayer(
    [property: Key(0)] string Name,
    [property: Key(1)] string System,
    [property: Key(2)] string[] Variables,
    [property: Key(3)] string[] Units,
    [property: Key(4)] double[]? Times,
    [property: Key(5)] bool AreDates
);
