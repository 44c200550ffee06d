using ActorGeo.Formats.Rasters;

namespace ActorGeo.Tests.Support;

internal static class Cells
{
    public static double[] Values(this Raster raster) => [.. Enumerable.Range(0, raster.Grid.Count).Select(cell => raster[cell])];
}
