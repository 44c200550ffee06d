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
    private const int CellsPerSigma = 10,
        MaxSide = 640,
        Circles = 128;

    private readonly Window _window;
    private readonly double[] _squares = [],
        _table = [];
    private readonly Grid? _grid;

    public EdgeMass(Window window, SmoothingKernel kernel)
    {
        _window = window;
        double cell = Math.Min(kernel.Sigma / CellsPerSigma, window.Bounds.LongerSide / 64);
        if (window.Bounds.LongerSide > MaxSide * cell)
        {
            _squares = [.. Enumerable.Range(0, Circles).Select(circle => Math.Pow(kernel.Quantile((circle + 0.5) / Circles), 2))];
            return;
        }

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
        for (int i = 0; i < sites.Length; i++)
        {
            if (_grid is not null)
            {
                double x = (sites[i].X - _grid.Left) / _grid.CellWidth - 0.5,
                    y = (_grid.Top - sites[i].Y) / _grid.CellHeight - 0.5;
                int at = (int)y * _grid.Columns + (int)x,
                    below = at + _grid.Columns;
                values[i] /= double.Lerp(
                    double.Lerp(_table[at], _table[at + 1], x - (int)x),
                    double.Lerp(_table[below], _table[below + 1], x - (int)x),
                    y - (int)y
                );
            }
            else if (Math.Sqrt(_squares[^1]) is var reach && _window.Clearance(sites[i]) < reach)
            {
                circles.Compute(sites[i], _squares, reach, shares);
                values[i] /= Math.Max(shares.Average(), 0.5 / Circles);
            }
        }

        return values;
    }
}
