using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Rasters;

/// <summary>The affine map from a raster's columns and rows, counted from its first corner, to coordinates. The order is GDAL's.</summary>
internal sealed record GeoTransform(double X, double XPerColumn, double XPerRow, double Y, double YPerColumn, double YPerRow)
{
    /// <summary>Whether its cells have an area, and a place.</summary>
    public bool IsRegular => double.IsNormal(Determinant) && double.IsFinite(X + Y);

    public bool IsNorthUp => this is { XPerColumn: > 0, XPerRow: 0, YPerColumn: 0, YPerRow: < 0 };

    private double Determinant => XPerColumn * YPerRow - XPerRow * YPerColumn;

    public Site SiteOf(double column, double row) => new(X + column * XPerColumn + row * XPerRow, Y + column * YPerColumn + row * YPerRow);

    public (double Column, double Row) CellOf(Site site)
    {
        double east = site.X - X;
        double north = site.Y - Y;
        return ((YPerRow * east - XPerRow * north) / Determinant, (XPerColumn * north - YPerColumn * east) / Determinant);
    }

    /// <summary>Corrects a transform whose origin is the first cell's centre.</summary>
    public GeoTransform FromCentre()
    {
        Site corner = SiteOf(-0.5, -0.5);
        return this with { X = corner.X, Y = corner.Y };
    }

    public GeoTransform WithAxesSwapped() => new(Y, YPerColumn, YPerRow, X, XPerColumn, XPerRow);

    /// <summary>Gives the north-up grid of a raster: its own cells if they lie along the axes, or else squares of the same area.</summary>
    public Grid Cover(int columns, int rows)
    {
        Box bounds = Box.Around([SiteOf(0, 0), SiteOf(columns, 0), SiteOf(0, rows), SiteOf(columns, rows)]);
        double left = bounds.X.Low;
        double top = bounds.Y.High;

        // A program that computes with angles leaves a trace of rotation, such as the cosine of 90°.
        bool IsSlight(double first, double second) =>
            (Math.Abs(first) + Math.Abs(second)) * Math.Max(columns, rows) < 1e-6 * Math.Sqrt(Math.Abs(Determinant));
        if (IsSlight(XPerRow, YPerColumn))
        {
            return new(left, top, Math.Abs(XPerColumn), Math.Abs(YPerRow), columns, rows);
        }

        if (IsSlight(XPerColumn, YPerRow))
        {
            return new(left, top, Math.Abs(XPerRow), Math.Abs(YPerColumn), rows, columns);
        }

        double size = Math.Sqrt(Math.Abs(Determinant));
        int Count(double length) => Math.Max(1, (int)Math.Ceiling(length / size));
        return new(left, top, size, size, Count(bounds.X.Width), Count(bounds.Y.Width));
    }
}
