using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;
using MathNet.Numerics.RootFinding;

namespace ActorGeo.Statistics.Patterns.Fitting;

/// <summary>A model's intensity, and its chance of an event in a cell, as smooth functions of its trend, from simulations.</summary>
/// <remarks>
/// With interaction neither has a closed form, and one cell's share of the simulations is mostly noise. So cells are pooled into classes
/// of equal mass by their trend. This takes the trend to change little within the range of the interaction.
/// </remarks>
internal sealed class Occupancy
{
    /// <summary>More classes would follow the trend more closely, but each would have fewer simulated events.</summary>
    private const int Classes = 8;

    private readonly Grid _grid;

    /// <summary>For each cell, its class or −1.</summary>
    private readonly int[] _classes;

    /// <summary>For each class, the trend in its cells, and their areas in the window.</summary>
    private readonly (double Trend, double Area)[][] _members;

    public Occupancy(Window window, double size, Func<Site, double> trend)
    {
        Box bounds = window.Bounds;
        _grid = new(
            bounds.X.Low,
            bounds.Y.High,
            size,
            size,
            (int)Math.Ceiling(bounds.X.Width / size),
            (int)Math.Ceiling(bounds.Y.Width / size)
        );
        (int Cell, double Trend, double Area)[] cells =
        [
            .. Coverage
                .Areas(window, _grid)
                .Select((area, cell) => (cell, Trend: area > 0 ? trend(_grid.Centre(cell)) : 0, area))
                .Where(cell => cell.Trend > 0)
                .OrderBy(cell => cell.Trend),
        ];
        _classes = [.. Enumerable.Repeat(-1, _grid.Count)];
        double total = cells.Sum(cell => cell.Trend * cell.Area);
        double massBelow = 0;
        double previous = 0;
        int current = -1;
        foreach ((int cell, double value, double area) in cells)
        {
            // Cells of one trend stay in one class, and no class starts with nearly all the mass behind it.
            bool isFull = massBelow >= (current + 1) * total / Classes;
            if (isFull && value > previous && massBelow <= total * (1 - 0.5 / Classes))
            {
                current++;
            }

            _classes[cell] = current;
            massBelow += value * area;
            previous = value;
        }

        _members = [.. cells.GroupBy(cell => _classes[cell.Cell], cell => (cell.Trend, cell.Area)).Select(members => members.ToArray())];
    }

    /// <summary>For each class, its events; then for each class, its cells that hold any.</summary>
    public double[] Count(Site[] events)
    {
        double[] counts = new double[2 * _members.Length];
        var seen = new HashSet<int>();
        foreach (int cell in events.Select(_grid.NearestCell).Where(cell => _classes[cell] >= 0))
        {
            counts[_classes[cell]]++;
            counts[_members.Length + _classes[cell]] += seen.Add(cell) ? 1 : 0;
        }

        return counts;
    }

    /// <summary>From the mean of <see cref="Count"/> over simulations.</summary>
    public Calibration Calibrate(double[] mean)
    {
        double[] masses = [.. _members.Select(cells => cells.Sum(cell => cell.Trend * cell.Area))];
        double[] knots = [.. _members.Select((cells, c) => cells.Sum(cell => cell.Trend * cell.Area * Math.Log(cell.Trend)) / masses[c])];

        // The multiple of the trend at which a Poisson process would occupy as many of the class's cells as the simulations did.
        double Rate(int c)
        {
            double Excess(double logRate) =>
                _members[c].Sum(cell => 1 - Math.Exp(-Math.Exp(logRate) * cell.Trend * cell.Area)) - mean[_members.Length + c];
            return Brent.TryFindRoot(Excess, -40, 40, 1e-6, 200, out double root) ? Math.Exp(root) : 0;
        }

        return new(knots, [.. masses.Select((mass, c) => mean[c] / mass)], [.. knots.Select((_, c) => Rate(c))]);
    }
}
