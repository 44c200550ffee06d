using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics.Patterns.Fitting;

/// <summary>The columns of a log-linear trend, the intercept first. They are NaN where a covariate is missing.</summary>
internal delegate double[][] TrendColumns(Site[] sites);

/// <summary>
/// A dummy point at the centre of each cell of a grid that has some of the window, and all the covariates. Threads may share one.
/// </summary>
internal sealed class Quadrature
{
    /// <summary>
    /// A cell's area is shared between its events and its dummy point, which counts as this many. Equal shares would bias a Gibbs fit,
    /// since events are not typical places; none at all could leave a fit without a maximum.
    /// </summary>
    private const double DummyCount = 64;

    public Quadrature(Window window, Grid grid, TrendColumns trend)
    {
        Window = window;
        Grid = grid;
        Trend = trend;
        Areas = Coverage.Areas(window, grid);
        Cells = [.. Enumerable.Range(0, grid.Count).Where(cell => Areas[cell] > 0)];
        Columns = trend(Array.ConvertAll(Cells, grid.Centre));
        int[] complete = Complete(Columns);
        if (complete.Length < Cells.Length)
        {
            Array.ForEach([.. Cells.Except(complete.Select(node => Cells[node]))], cell => Areas[cell] = 0);
            Cells = Array.ConvertAll(complete, node => Cells[node]);
            Columns = Array.ConvertAll(Columns, column => Array.ConvertAll(complete, node => column[node]));
        }

        Nodes = Array.ConvertAll(Cells, grid.Centre);
    }

    public Window Window { get; }

    public Grid Grid { get; }

    public TrendColumns Trend { get; }

    /// <summary>Each cell's area inside the window; zero for those without a dummy point.</summary>
    public double[] Areas { get; }

    /// <summary>The cell of each dummy point.</summary>
    public int[] Cells { get; }

    public Site[] Nodes { get; }

    public double[][] Columns { get; }

    /// <summary>The places that have a value in every column.</summary>
    public static int[] Complete(double[][] columns)
    {
        double[] sums = new double[columns[0].Length];
        Array.ForEach(columns, column => Numerics.Vectors.AddScaled(sums, 1, column));
        return [.. Enumerable.Range(0, sums.Length).Where(place => double.IsFinite(sums[place]))];
    }

    /// <summary>The weights of some events, and of the dummy points beside them.</summary>
    public (double[] Events, double[] Nodes) Weights(Site[] events)
    {
        double[] counts = Grid.Counts(events);
        double Share(int cell) => Areas[cell] / (DummyCount + counts[cell]);
        return (Array.ConvertAll(events, site => Share(Grid.NearestCell(site))), Array.ConvertAll(Cells, cell => DummyCount * Share(cell)));
    }

    /// <summary>The exponential of the trend, from as many leading coefficients as it has columns.</summary>
    public Surface Surface(double[] coefficients)
    {
        double[] values = new double[Grid.Count];
        var nodes = new DesignBlock(Columns, new double[Cells.Length], AreEvents: false);
        foreach ((int cell, double value) in Cells.Zip(nodes.Intensity(coefficients[..Columns.Length])))
        {
            values[cell] = value;
        }

        return new(Grid, values);
    }
}
