using System.Runtime.CompilerServices;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters.NetCdf;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Formats.Rasters;

/// <summary>One band of values on a grid, NaN where there is no data.</summary>
/// <remarks>Threads may share one, but each is faster with a view of its own, from <see cref="ForOneThread"/>.</remarks>
internal sealed class Raster
{
    /// <summary>Of a raster that gives a map its grid. Only on such a grid do all the cells have numbers.</summary>
    public const int MaxCells = 400_000_000;

    /// <summary>Of any raster.</summary>
    public const long MaxCovariateCells = 100_000_000_000;

    /// <summary>The most columns or rows, which leaves room for their sums in an int.</summary>
    private const int MaxSide = 1_000_000_000;

    private readonly IBand _band;
    private readonly IBand? _mask;

    // The band's own, kept here because every cell needs them.
    private readonly int _columns;
    private readonly int _rows;
    private readonly SampleType _type;

    private readonly double? _noData;
    private readonly Scaling? _scaling;

    /// <summary>Null when the file's cells are those of the grid, in the same order.</summary>
    private readonly GeoTransform? _turned;

    /// <summary>360° in the system's unit; null unless it is longitude and latitude.</summary>
    private readonly double? _fullCircle;

    /// <summary>The patches that were read last, which nearly always hold the next cell too.</summary>
    private Patch _patch = Patch.None;
    private Patch _maskPatch = Patch.None;

    private Raster(string name, RasterSource source, GeoTransform transform, CoordinateSystem? system, Action<string>? warn)
    {
        _band = source.Band;
        _columns = _band.Columns;
        _rows = _band.Rows;
        _type = _band.Type;
        System = system;
        Grid = transform.Cover(_columns, _rows);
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

    /// <summary>The most memory that it holds, together with all of its views.</summary>
    public long Bytes => _band.Bytes + (_mask?.Bytes ?? 0);

    /// <inheritdoc cref="this[int, int]"/>
    public double this[int cell] => this[cell % Grid.Columns, cell / Grid.Columns];

    /// <summary>The value of a cell of the grid.</summary>
    /// <exception cref="InvalidDataException">That part of the file is damaged.</exception>
    public double this[int column, int row] =>
        _turned is null
            ? Value(column, row)
            : At(new(Grid.Left + (column + 0.5) * Grid.CellWidth, Grid.Top - (row + 0.5) * Grid.CellHeight));

    /// <summary>Reads a GeoTIFF, NetCDF or an ESRI ASCII grid, as its content shows, together with its sidecars.</summary>
    /// <param name="declared">The system that the job gives, which overrides the file's.</param>
    /// <param name="assumed">The system of a raster that names none.</param>
    /// <exception cref="InvalidDataException">The file is damaged, too large, or of a form that is not read.</exception>
    public static Raster Read(
        InputFile file,
        CoordinateSystem? declared = null,
        CoordinateSystem? assumed = null,
        Action<string>? warn = null,
        RasterChoice? choice = null
    )
    {
        RasterSource source = Open(file, choice ?? new(), declared);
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
        if (columns is < 1 or > MaxSide || rows is < 1 or > MaxSide || (long)columns * rows > MaxCovariateCells)
        {
            throw new InvalidDataException(
                $"{name} has {columns} by {rows} cells; the limit is {MaxCovariateCells:N0} in all, and {MaxSide:N0} on a side. "
                    + "Crop or coarsen it."
            );
        }
    }

    /// <summary>Gives a view that shares the file's directory and the decoded blocks, and remembers its own place among them.</summary>
    public Raster ForOneThread() => (Raster)MemberwiseClone();

    /// <summary>Finds the grid's cell that holds a site, or −1. Longitudes a full circle apart are the same.</summary>
    /// <remarks>On a grid with more cells than an int can number, the later ones all give <see cref="int.MaxValue"/>.</remarks>
    public int CellAt(Site site) =>
        Locate(site) is (int column, int row) ? (int)Math.Min((long)row * Grid.Columns + column, int.MaxValue) : -1;

    /// <summary>Finds the column and the row of the grid's cell that holds a site; null if none does.</summary>
    public (int Column, int Row)? Locate(Site site)
    {
        (double column, double row) = OnGrid(Wrapped(site));
        bool inside = column >= 0 && column < Grid.Columns && row >= 0 && row < Grid.Rows;
        return inside ? ((int)column, (int)row) : null;
    }

    /// <summary>The value of the cell that holds a site.</summary>
    /// <exception cref="InvalidDataException">That part of the file is damaged.</exception>
    [MethodImpl(Simd.Hot)]
    public double At(Site site)
    {
        site = Wrapped(site);
        (double column, double row) = _turned is null ? OnGrid(site) : _turned.CellOf(site);
        bool inside = column >= 0 && column < _columns && row >= 0 && row < _rows;
        return inside ? Value(double.ConvertToIntegerNative<int>(column), double.ConvertToIntegerNative<int>(row)) : double.NaN;
    }

    private static RasterSource Open(InputFile file, RasterChoice choice, CoordinateSystem? declared)
    {
        if (CfRaster.Resembles(file.Start))
        {
            return CfRaster.Open(file, choice, declared);
        }

        choice.RequireBandOnly(file.Name);
        if (!AsciiGrid.Resembles(file.Start))
        {
            return GeoTiffReader.Open(file, choice);
        }

        _ = choice.BandOf(file.Name, bands: 1, isPlain: true);
        return AsciiGrid.Open(file);
    }

    [MethodImpl(Simd.Inline)]
    private (double Column, double Row) OnGrid(Site site) => ((site.X - Grid.Left) / Grid.CellWidth, (Grid.Top - site.Y) / Grid.CellHeight);

    [MethodImpl(Simd.Inline)]
    private Site Wrapped(Site site)
    {
        double east = site.X - Grid.Left;
        return _fullCircle is double circle && (east < 0 || east >= Grid.Columns * Grid.CellWidth)
            ? new(site.X - circle * Math.Floor(east / circle), site.Y)
            : site;
    }

    /// <summary>The value of a cell, by the file's own column and row.</summary>
    [MethodImpl(Simd.Hot)]
    private double Value(int column, int row)
    {
        double stored = Sample(_band, ref _patch, column, row);
        bool isEmpty =
            !double.IsFinite(stored)
            || (_noData is double noData && _type.IsNoData(stored, noData))
            || (_mask is not null && Sample(_mask, ref _maskPatch, column, row) == 0);
        if (isEmpty)
        {
            return double.NaN;
        }

        return _scaling is { } scaling ? stored * scaling.Scale + scaling.Offset : stored;
    }

    [MethodImpl(Simd.Inline)]
    private double Sample(IBand band, ref Patch last, int column, int row)
    {
        // It is read once, since another thread may replace it.
        Patch patch = last;
        if (!patch.Holds(column, row))
        {
            patch = Find(band, column, row);
            last = patch;
        }

        return patch.Sample(column, row);
    }

    private Patch Find(IBand band, int column, int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)_columns, nameof(column));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)_rows, nameof(row));
        return band.PatchAt(column, row);
    }
}
