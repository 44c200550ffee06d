using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Patterns.Testing;

/// <summary>Equal cells over a window's bounding box. Expected counts follow each cell's exact area inside the window.</summary>
internal sealed class Quadrats
{
    public Quadrats(Window window, int columns, int rows)
    {
        Grid = Grid.Over(window.Bounds, columns, rows);
        Cover = Coverage.Of(window, Grid);
        Shares = Array.ConvertAll(Cover, share => share * Grid.CellArea / window.Area);
        Freedom = Cover.Count(share => share > 0) - 1;
    }

    public Grid Grid { get; }

    /// <summary>The share of each cell that is in the window.</summary>
    public double[] Cover { get; }

    /// <summary>The share of the window that is in each cell.</summary>
    public double[] Shares { get; }

    public int Freedom { get; }

    /// <summary>An event on the window's boundary that falls into a cell outside it goes to the nearest cell inside.</summary>
    public double[] Counts(Site[] events)
    {
        double[] counts = new double[Grid.Count];
        foreach (Site site in events)
        {
            int cell = Grid.NearestCell(site);
            counts[Cover[cell] > 0 ? cell : NearestInside(site)]++;
        }

        return counts;
    }

    /// <summary>Pearson's X².</summary>
    public double ChiSquare(Site[] events) =>
        Counts(events)
            .Zip(Shares, (count, share) => share > 0 ? Math.Pow(count - share * events.Length, 2) / (share * events.Length) : 0)
            .Sum();

    /// <summary>The two-sided p-value of χ². Large values mean clustering or a trend, and small ones regularity.</summary>
    public double P(double chiSquare)
    {
        if (Freedom <= 0)
        {
            return double.NaN;
        }

        // The upper tail has its own function, since 1 − CDF would lose a small p-value to rounding.
        double lower = ChiSquared.CDF(Freedom, chiSquare);
        double upper = MathNet.Numerics.SpecialFunctions.GammaUpperRegularized(Freedom / 2.0, chiSquare / 2);
        return Math.Min(1, 2 * Math.Min(lower, upper));
    }

    private int NearestInside(Site site) =>
        Enumerable.Range(0, Grid.Count).Where(cell => Cover[cell] > 0).MinBy(cell => Grid.Centre(cell).DistanceTo(site));
}
