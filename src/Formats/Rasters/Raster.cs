using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Rasters;

/// <summary>One band of values on a grid, NaN where there is no data. One thread uses it.</summary>
/// <param name="system">Null when the file does not say.</param>
internal abstract class Raster(Grid grid, CoordinateSystem? system)
{
    public const int MaxCells = 400_000_000;

    public Grid Grid => grid;

    public CoordinateSystem? System => system;

    /// <summary>The most that it holds of decoded values.</summary>
    public abstract long Bytes { get; }

    /// <exception cref="InvalidDataException">That part of the file is damaged.</exception>
    public abstract double this[int cell] { get; }

    /// <summary>A GeoTIFF or an ESRI ASCII grid, as its content shows.</summary>
    /// <param name="declared">The system that the job gives, which overrides the file's.</param>
    /// <exception cref="InvalidDataException">The file is damaged, too large, or of a form that is not read.</exception>
    public static Raster Read(InputFile file, CoordinateSystem? declared = null) =>
        AsciiGrid.Resembles(file.Bytes)
            ? AsciiGrid.Parse(file.Name, file.Bytes, declared ?? CoordinateSystem.FromPrj(file.Name, file.WithEnding("prj")?.Bytes))
            : GeoTiffReader.Read(file.Name, file.Bytes, declared);

    /// <summary>The value of the cell that holds a site.</summary>
    public double At(Site site) => grid.CellAt(site) is >= 0 and int cell ? this[cell] : double.NaN;
}
