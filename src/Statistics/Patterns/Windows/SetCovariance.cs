using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Windows;

/// <summary>The share of a window that it has in common with a shifted copy. The translation weight is its inverse.</summary>
/// <remarks>
/// A rectangle has a closed form. For polygons, overlaps along scan lines are exact, and are summed into a table of shifts that is
/// interpolated. The tests hold it to 0.005, at the kinks of a window far narrower than the reach.
/// </remarks>
internal sealed class SetCovariance
{
    /// <summary>The table's shifts in each direction.</summary>
    private const int Steps = 64;
    private const int Columns = 2 * Steps + 1;

    /// <summary>The scan lines across the window.</summary>
    private const int Lines = 2048;

    private readonly Window _window;
    private readonly double _stepX;
    private readonly double _stepY;

    /// <summary>A row for each shift to the north, from none; the shift to the east runs from −reach to reach.</summary>
    private readonly double[] _table = [];

    public SetCovariance(Window window, double reach)
    {
        _window = window;
        _stepX = Math.Min(reach, window.Bounds.X.Width) / Steps;
        _stepY = Math.Min(reach, window.Bounds.Y.Width) / Steps;
        if (window.IsRectangle)
        {
            return;
        }

        _table = new double[(Steps + 1) * Columns];
        List<double> lower = [];
        List<double> upper = [];
        double[] bends = new double[(Steps + 1) * (Columns + 1)];
        for (int line = 0; line < Lines; line++)
        {
            double y = window.Bounds.Y.Low + (line + 0.5) / Lines * window.Bounds.Y.Width;
            Scan(y, lower);
            for (int row = 0; row <= Steps; row++)
            {
                Scan(y + row * _stepY, upper);
                AddOverlaps(lower, upper, bends.AsSpan(row * (Columns + 1), Columns + 1));
            }
        }

        // Summing the second differences twice gives the overlaps.
        for (int row = 0; row <= Steps; row++)
        {
            double slope = 0;
            double value = bends[row * (Columns + 1) + Columns];
            for (int column = 0; column < Columns; column++)
            {
                _table[row * Columns + column] = value;
                slope += bends[row * (Columns + 1) + column];
                value += slope;
            }
        }

        double whole = _table[Steps];
        _table = Array.ConvertAll(_table, overlap => Math.Max(0, overlap / whole));
    }

    [MethodImpl(Simd.Inline)]
    public double Share(double east, double north)
    {
        if (_table.Length == 0)
        {
            return Math.Max(0, 1 - Math.Abs(east) / _window.Bounds.X.Width) * Math.Max(0, 1 - Math.Abs(north) / _window.Bounds.Y.Width);
        }

        // Opposite shifts overlap alike, so the table holds only those to the north. The clamps keep a cell to interpolate in.
        double x = Math.Clamp((north < 0 ? -east : east) / _stepX + Steps, 0, Columns - 1.000001);
        double y = Math.Min(Math.Abs(north) / _stepY, Steps - 0.000001);
        int at = (int)y * Columns + (int)x;
        return double.Lerp(
            double.Lerp(_table[at], _table[at + 1], x - (int)x),
            double.Lerp(_table[at + Columns], _table[at + Columns + 1], x - (int)x),
            y - (int)y
        );
    }

    /// <summary>The chance that two uniform sites are at most a distance apart, by the midpoint rule in polar coordinates.</summary>
    public double ChanceWithin(double distance)
    {
        const int Rings = 128;
        const int Angles = 128;
        double sum = 0;
        double step = Math.Min(distance, _window.Bounds.Diagonal) / Rings;
        for (int angle = 0; angle < Angles; angle++)
        {
            (double sin, double cos) = Math.SinCos(Math.PI * (angle + 0.5) / Angles);
            for (double ring = 0.5; ring < Rings; ring++)
            {
                sum += ring * Share(ring * step * cos, ring * step * sin);
            }
        }

        return Math.Min(1, sum * step * step * Math.Tau / Angles / _window.Area);
    }

    private void Scan(double y, List<double> crossings)
    {
        crossings.Clear();
        _window.Tree.CrossingsLeftOf(new Site(double.PositiveInfinity, y), crossings);
        crossings.Sort();
    }

    /// <summary>
    /// The overlap of two intervals is a trapezium in the shift: four ramps. Each is noted as a second difference, and the last
    /// place of <paramref name="bends"/> holds the value at the first shift.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void AddOverlaps(List<double> lower, List<double> upper, Span<double> bends)
    {
        double reach = Steps * _stepX;
        for (int a = 0, first = 0; a + 1 < lower.Count; a += 2)
        {
            for (int b = first; b + 1 < upper.Count && upper[b] - lower[a + 1] < reach; b += 2)
            {
                first = upper[b + 1] - lower[a] < -reach ? b + 2 : first;
                for (int end = 0; end < 4; end++)
                {
                    double at = (upper[b + end / 2] - lower[a + end % 2]) / _stepX + Steps;
                    double sign = end is 1 or 2 ? 1 : -1;
                    if (at < 0)
                    {
                        bends[Columns] -= sign * at;
                        bends[0] += sign;
                    }
                    else if (at < Columns - 1)
                    {
                        bends[(int)at] += sign * ((int)at + 1 - at);
                        bends[(int)at + 1] += sign * (at - (int)at);
                    }
                }
            }
        }
    }
}
