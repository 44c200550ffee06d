using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Rasters;

/// <summary>One band of values on a grid, NaN where there is no data. One thread uses it.</summary>
internal sealed class Raster
{
    public const int MaxCells = 400_000_000;

    private readonly IBand _band;
    private readonly IBand? _mask;
    private readonly double? _noData;
    private readonly Scaling? _scaling;

    /// <summary>Null when the file's cells are those of the grid, in the same order.</summary>
    private readonly GeoTransform? _turned;

    /// <summary>360° in the system's unit; null unless it is longitude and latitude.</summary>
    private readonly double? _fullCircle;

    private Raster(string name, RasterSource source, GeoTransform transform, CoordinateSystem? system, Action<string>? warn)
    {
        _band = source.Band;
        System = system;
        Grid = transform.Cover(_band.Columns, _band.Rows);
        RequireSize(name, Grid.Columns, Grid.Rows);
        _turned = transform.IsNorthUp ? null : transform;
        _fullCircle = system is { IsGeographic: true } ? 360 / system.Definition!.Unit : null;
        _scaling = source.Scaling ?? RasterSource.First(source.Metadata, one => one.Scaling());

        // GDAL takes one of these alone: a mask, or else the no-data value, or else an alpha band.
        double? noData = RasterSource.First(source.Metadata, one => one.NoData());
        _mask = source.Mask ?? (noData is null ? source.Alpha : null);
        _noData = _mask is null ? noData : null;
        if (source.Mask is not null && noData is double marker && double.IsFinite(marker))
        {
            warn?.Invoke(
                $"{name} has both a mask and the no-data value {marker}. As in GDAL the mask alone decides, so an unmasked cell of "
                    + $"{marker} counts as data. If it should not, drop the mask with: gdal_translate -mask none in.tif out.tif"
            );
        }
        else if (source.Alpha is not null && _mask != source.Alpha)
        {
            warn?.Invoke(
                $"{name} has an alpha band beside a mask or a no-data value. As in GDAL the alpha band is not used, so a transparent cell "
                    + "may count as data. If it should not, convert the file with: gdal_translate -b 1 -mask 2 in.tif out.tif"
            );
        }
    }

    /// <summary>North up. A rotated raster is covered with square cells, each with the value at its centre.</summary>
    public Grid Grid { get; }

    /// <summary>Null when nothing says what it is.</summary>
    public CoordinateSystem? System { get; }

    /// <summary>The most that it holds of decoded values.</summary>
    public long Bytes => _band.Bytes + (_mask?.Bytes ?? 0);

    /// <exception cref="InvalidDataException">That part of the file is damaged.</exception>
    public double this[int cell] => _turned is null ? Value(cell % Grid.Columns, cell / Grid.Columns) : At(Grid.Centre(cell));

    /// <summary>Reads a GeoTIFF or an ESRI ASCII grid, as its content shows, together with its sidecars.</summary>
    /// <param name="declared">The system that the job gives, which overrides the file's.</param>
    /// <param name="assumed">The system of a raster that names none.</param>
    /// <exception cref="InvalidDataException">The file is damaged, too large, or of a form that is not read.</exception>
    public static Raster Read(
        InputFile file,
        CoordinateSystem? declared = null,
        CoordinateSystem? assumed = null,
        Action<string>? warn = null
    )
    {
        RasterSource source = AsciiGrid.Resembles(file.Bytes) ? AsciiGrid.Open(file) : GeoTiffReader.Open(file);
        if (RasterSource.First(source.Metadata, one => one.Transform()) is not { IsRegular: true } transform)
        {
            throw new InvalidDataException(
                $"{file.Name} is not georeferenced: no geotransform is in it, or in a world file or an .aux.xml beside it. "
                    + "If ground control points (GCPs) or RPCs place it, convert it with: gdalwarp in.tif out.tif"
            );
        }

        foreach (IRasterMetadata metadata in declared is null ? source.Metadata : [])
        {
            if (metadata.System() is { } system)
            {
                return new(file.Name, source, metadata.SwapsAxes() ? transform.WithAxesSwapped() : transform, system, warn);
            }
        }

        return new(file.Name, source, transform, declared ?? assumed, warn);
    }

    public static void RequireSize(string name, int columns, int rows)
    {
        if (columns < 1 || rows < 1 || (long)columns * rows > MaxCells)
        {
            throw new InvalidDataException($"{name} has {columns} by {rows} cells; the limit is {MaxCells:N0} in all. Crop or coarsen it.");
        }
    }

    /// <summary>Finds the grid's cell that holds a site, or −1. Longitudes a full circle apart are the same.</summary>
    public int CellAt(Site site) => Grid.CellAt(Wrapped(site));

    /// <summary>The value of the cell that holds a site.</summary>
    public double At(Site site)
    {
        if (_turned is null)
        {
            return CellAt(site) is >= 0 and int cell ? this[cell] : double.NaN;
        }

        (double column, double row) = _turned.CellOf(Wrapped(site));
        return column >= 0 && column < _band.Columns && row >= 0 && row < _band.Rows ? Value((int)column, (int)row) : double.NaN;
    }

    private Site Wrapped(Site site)
    {
        double east = site.X - Grid.Left;
        return _fullCircle is double circle && (east < 0 || east >= Grid.Columns * Grid.CellWidth)
            ? new(site.X - circle * Math.Floor(east / circle), site.Y)
            : site;
    }

    private double Value(int column, int row)
    {
        double stored = _band[column, row];
        if (!double.IsFinite(stored) || _mask?[column, row] == 0 || (_noData is double noData && _band.Type.IsNoData(stored, noData)))
        {
            return double.NaN;
        }

        return _scaling is { } scaling ? stored * scaling.Scale + scaling.Offset : stored;
    }
}
