using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>The mass that a kernel has inside a window, wherever it is centred. The tests hold it to 0.5%. Threads may share one.</summary>
/// <remarks>
/// A wide kernel meets many edges, so it is convolved once with the window's raster and interpolated. A narrow one would need too
/// fine a raster, and is integrated over circles at each site.
/// </remarks>
internal sealed class EdgeMass
{
    /// <summary>Bilinear interpolation errs by about an eighth of the squared cell size in σ, which this keeps near 0.1%.</summary>
    private const int CellsPerSigma = 10;

    /// <summary>Follows the window's outline, however wide the kernel is.</summary>
    private const int LeastSide = 64;

    /// <summary>Keeps the raster near 3 MB. A kernel that needs a finer one is narrow, so few sites are near enough to an edge.</summary>
    private const int MaxSide = 640;

    /// <summary>Each stands for an equal share of the mass, so one edge is placed to within half of that: 0.4%.</summary>
    private const int Circles = 128;

    private readonly Window _window;

    /// <summary>The squares of the circles' radii; empty for a wide kernel.</summary>
    private readonly double[] _squares = [];

    /// <summary>The mass at the centres of the grid's cells; empty for a narrow kernel.</summary>
    private readonly double[] _table = [];
    private readonly Grid? _grid;

    public EdgeMass(Window window, SmoothingKernel kernel)
    {
        _window = window;
        double cell = Math.Min(kernel.Sigma / CellsPerSigma, window.Bounds.LongerSide / LeastSide);
        if (window.Bounds.LongerSide > MaxSide * cell)
        {
            _squares = [.. Enumerable.Range(0, Circles).Select(circle => Math.Pow(kernel.Quantile((circle + 0.5) / Circles), 2))];
            return;
        }

        // A border of one cell gives every site in the window four centres around it.
        Grid inner = Grid.Over(window.Bounds, cell, GridSmoother.LeastSide, MaxSide);
        _grid = new Grid(
            inner.Left - inner.CellWidth,
            inner.Top + inner.CellHeight,
            inner.CellWidth,
            inner.CellHeight,
            inner.Columns + 2,
            inner.Rows + 2
        );
        _table = new GridSmoother(_grid, kernel).Smooth(Coverage.Areas(window, _grid));
    }

    /// <summary>Divides the value at each site by the mass there, in place.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] Correct(Site[] sites, double[] values)
    {
        var circles = new CircleShares(_window);
        double[] shares = new double[_squares.Length];
        double reach = _grid is null ? Math.Sqrt(_squares[^1]) : 0;
        for (int i = 0; i < sites.Length; i++)
        {
            if (_grid is not null)
            {
                values[i] /= Interpolate(_grid, sites[i]);
            }
            else if (_window.Clearance(sites[i]) < reach)
            {
                circles.Compute(sites[i], _squares, reach, shares);

                // In a sliver that no circle meets, the mass is still above zero.
                values[i] /= Math.Max(shares.Average(), 0.5 / Circles);
            }
        }

        return values;
    }

    [MethodImpl(Simd.Inline)]
    private double Interpolate(Grid grid, Site site)
    {
        double x = (site.X - grid.Left) / grid.CellWidth - 0.5;
        double y = (grid.Top - site.Y) / grid.CellHeight - 0.5;
        int above = (int)y * grid.Columns + (int)x;
        int below = above + grid.Columns;
        double upper = double.Lerp(_table[above], _table[above + 1], x - (int)x);
        double lower = double.Lerp(_table[below], _table[below + 1], x - (int)x);
        return double.Lerp(upper, lower, y - (int)y);
    }
}
