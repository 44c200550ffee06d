using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Summaries;

namespace ActorGeo.Statistics.Patterns.Fitting;

/// <summary>The residual measures of Baddeley, Turner, Møller and Hazelton (2005): an atom at each event, less a density.</summary>
internal sealed class Residuals
{
    private readonly FittedModel _model;
    private readonly double[][] _intensities;

    public Residuals(FittedModel model)
    {
        _model = model;
        _intensities = [.. model.Blocks.Select(block => block.Intensity(model.Fit.Coefficients))];
    }

    /// <summary>Each event that the fit used, and its fitted conditional intensity.</summary>
    public IEnumerable<(Site Site, double Intensity)> Events =>
        _model
            .Blocks.Index()
            .Where(block => block.Item.AreEvents)
            .SelectMany(block => _model.Sites[block.Index].Zip(_intensities[block.Index]));

    /// <summary>Σ λ^(−p) over the events, less ∫λ^(1 − p): raw for p = 0, Pearson's for ½, and inverse for 1.</summary>
    public double Total(double power) =>
        _model
            .Blocks.Zip(_intensities, (block, values) =>
                values.Zip(block.Weights, (value, weight) => ((block.AreEvents ? 1 : 0) - weight * value) * Math.Pow(value, -power)).Sum()
            )
            .Sum();

    /// <summary>The raw residuals in each cell of a grid.</summary>
    public double[] On(Grid grid) => Bin(grid.Count, grid.NearestCell);

    /// <summary>The lurking variable plot: the raw residuals of the places where a covariate is at most each of some equal steps.</summary>
    public double[] Cumulative(Func<Site, double> covariate, Interval range, int steps)
    {
        // A place without a value counts at the first step.
        double Position(Site site) => double.Clamp(double.MaxNumber((covariate(site) - range.Low) / range.Width, 0), 0, 1);
        return Vectors.CumulativeSums(Bin(steps + 1, site => Radii.FirstFrom(Position(site) * steps)));
    }

    /// <summary>Guan's (2008) discrepancy, ∫[(N(B_x) − Λ(B_x))² − N(B_x)] dx, with discs made of a grid's cells.</summary>
    /// <param name="areas">The cells' areas inside the window.</param>
    public double[] Discrepancies(Grid grid, double[] areas, IEnumerable<double> radii)
    {
        double[] residuals = RowSums(grid, On(grid));
        double[] counts = RowSums(grid, grid.Counts([.. Events.Select(point => point.Site)]));
        return
        [
            .. radii.Select(radius =>
            {
                double[] raw = DiscSums(grid, residuals, radius);
                double[] events = DiscSums(grid, counts, radius);
                return areas.Select((area, cell) => area * (raw[cell] * raw[cell] - events[cell])).Sum();
            }),
        ];
    }

    /// <summary>Running sums along each row, with a row's length of zeros before it and of its total after it.</summary>
    private static double[] RowSums(Grid grid, double[] values)
    {
        double[] sums = new double[3 * grid.Count];
        for (int row = 0; row < grid.Rows; row++)
        {
            for (int column = 0, at = (3 * row + 1) * grid.Columns; column < 2 * grid.Columns; column++, at++)
            {
                sums[at] = sums[at - 1] + (column < grid.Columns ? values[row * grid.Columns + column] : 0);
            }
        }

        return sums;
    }

    private static double[] DiscSums(Grid grid, double[] rowSums, double radius)
    {
        double[] sums = new double[grid.Count];
        for (int row = 0; row < grid.Rows; row++)
        {
            for (int other = 0; other < grid.Rows; other++)
            {
                if (radius * radius - Math.Pow((other - row) * grid.CellHeight, 2) is >= 0 and double square)
                {
                    int half = (int)Math.Min(Math.Sqrt(square) / grid.CellWidth, grid.Columns - 1);
                    int centre = (3 * other + 1) * grid.Columns;
                    Vectors.AddScaled(sums.AsSpan(row * grid.Columns, grid.Columns), 1, rowSums.AsSpan(centre + half));
                    Vectors.AddScaled(sums.AsSpan(row * grid.Columns, grid.Columns), -1, rowSums.AsSpan(centre - half - 1));
                }
            }
        }

        return sums;
    }

    [MethodImpl(Simd.Hot)]
    private double[] Bin(int count, Func<Site, int> bin)
    {
        double[] sums = new double[count];
        foreach ((int b, DesignBlock block) in _model.Blocks.Index())
        {
            Site[] sites = _model.Sites[b];
            double[] intensity = _intensities[b];
            for (int i = 0; i < sites.Length; i++)
            {
                sums[bin(sites[i])] += (block.AreEvents ? 1 : 0) - block.Weights[i] * intensity[i];
            }
        }

        return sums;
    }
}
