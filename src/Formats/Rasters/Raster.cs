using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Rasters;

/// <summary>One band of values on a grid, NaN where there is no data.</summary>
/// <param name="System">Null when the file does not say.</param>
internal sealed record Raster(Grid Grid, CoordinateSystem? System, double[] Values)
{
    public const int MaxCells = 25_000_000;

    /// <summary>The value of the cell that holds a site.</summary>
    public double At(Site site) => Grid.CellAt(site) is >= 0 and int cell ? Values[cell] : double.NaN;
}
