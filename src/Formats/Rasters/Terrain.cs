using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Rasters;

/// <summary>The rise of the ground over a unit of distance, towards the east and the north of its grid.</summary>
internal readonly record struct Gradient(double East, double North)
{
    /// <summary>In degrees from the horizontal.</summary>
    public double Slope => double.RadiansToDegrees(Math.Atan(Steepness));

    /// <summary>The direction downhill, in degrees clockwise from north. Flat ground has none.</summary>
    public double Aspect => Steepness == 0 ? double.NaN : (double.RadiansToDegrees(Math.Atan2(-East, -North)) + 360) % 360;

    /// <summary>The cosine of the aspect, and zero on flat ground.</summary>
    public double Northness => Steepness == 0 ? 0 : -North / Steepness;

    /// <summary>The sine of the aspect, and zero on flat ground.</summary>
    public double Eastness => Steepness == 0 ? 0 : -East / Steepness;

    private double Steepness => Math.Sqrt(East * East + North * North);
}

/// <summary>Finds the gradient of a relief model by Horn's method, as <c>gdaldem -compute_edges</c> does.</summary>
/// <param name="heights">In the unit of its coordinates; in metres if those are angles.</param>
internal sealed class Terrain(Raster heights)
{
    private readonly Grid _grid = heights.Grid;
    private readonly Definition? _geographic = heights.System is { IsGeographic: true } system ? system.Definition : null;

    /// <summary>That of the cell which holds a site; NaN where it has no height.</summary>
    public Gradient At(Site site)
    {
        if (heights.Locate(site) is not (int column, int row) || heights[column, row] is not (var centre and not double.NaN))
        {
            return new(double.NaN, double.NaN);
        }

        double Z(int east, int south) => Neighbour(column, row, east, south) is var height and not double.NaN ? height : centre;

        // With the cells a b c / d e f / g h i from the north-west:
        // ∂z/∂x = ((c + 2f + i) − (a + 2d + g)) / 8Δx, and ∂z/∂y = ((a + 2b + c) − (g + 2h + i)) / 8Δy.
        double a = Z(-1, -1);
        double c = Z(1, -1);
        double g = Z(-1, 1);
        double i = Z(1, 1);
        double eastward = c + 2 * Z(1, 0) + i - (a + 2 * Z(-1, 0) + g);
        double northward = a + 2 * Z(0, -1) + c - (g + 2 * Z(0, 1) + i);
        (double width, double length) = CellSize(row);
        return new(eastward / (8 * width), northward / (8 * length));
    }

    /// <summary>Beyond the raster's edge, the ground goes on in a straight line.</summary>
    private double Neighbour(int column, int row, int east, int south)
    {
        int x = column + east;
        int y = row + south;
        if (row == 0 || row == _grid.Rows - 1)
        {
            x = Math.Clamp(x, 0, _grid.Columns - 1);
        }

        if (y < 0 || y >= _grid.Rows)
        {
            return 2 * heights[x, row] - heights[x, Math.Clamp(row - south, 0, _grid.Rows - 1)];
        }

        return x < 0 || x >= _grid.Columns
            ? 2 * heights[column, y] - heights[Math.Clamp(column - east, 0, _grid.Columns - 1), y]
            : heights[x, y];
    }

    private (double Width, double Length) CellSize(int row)
    {
        if (_geographic is not { Datum: var datum, Unit: var degrees })
        {
            return (_grid.CellWidth, _grid.CellHeight);
        }

        // Δx = N cos φ Δλ and Δy = M Δφ, where N = a / W, M = a (1 − e²) / W³ and W² = 1 − e² sin² φ.
        double radians = double.DegreesToRadians(degrees);
        (double sin, double cos) = Math.SinCos((_grid.Top - (row + 0.5) * _grid.CellHeight) * radians);
        double e2 = datum.Eccentricity * datum.Eccentricity;
        double w = Math.Sqrt(1 - e2 * sin * sin);
        double n = datum.SemiMajor / w;
        double m = datum.SemiMajor * (1 - e2) / (w * w * w);
        return (n * cos * _grid.CellWidth * radians, m * _grid.CellHeight * radians);
    }
}
