using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Patterns.Windows;

/// <summary>The exact share of each cell of a grid that lies inside a window.</summary>
/// <remarks>
/// Each piece of an edge adds the signed area between itself and the right end of its row: Green's theorem, cell by cell.
/// </remarks>
internal static class Coverage
{
    /// <summary>A share this near to 0 or 1 is that, but for the rounding of a row's running sum.</summary>
    private const double Rounding = 1e-9;

    [MethodImpl(Simd.Hot)]
    public static double[] Of(Window window, Grid grid)
    {
        double[] shares = new double[grid.Count];
        var cuts = new List<double>();
        foreach ((Site from, Site to) in window.Tree.Edges)
        {
            double x = (from.X - grid.Left) / grid.CellWidth;
            double y = (grid.Top - from.Y) / grid.CellHeight;
            double across = (to.X - from.X) / grid.CellWidth;
            double down = (from.Y - to.Y) / grid.CellHeight;
            cuts.Clear();
            cuts.AddRange(0, 1);
            AddCuts(cuts, x, across, grid.Columns);
            AddCuts(cuts, y, down, grid.Rows);
            cuts.Sort();
            for (int piece = 1; piece < cuts.Count; piece++)
            {
                double middle = (cuts[piece - 1] + cuts[piece]) / 2;
                double height = (cuts[piece] - cuts[piece - 1]) * down;
                double at = Math.Max(0, x + middle * across);
                double row = Math.Floor(y + middle * down);
                if (row >= 0 && row < grid.Rows && at < grid.Columns)
                {
                    int column = (int)at;
                    int cell = (int)row * grid.Columns + column;
                    shares[cell] += height * (column + 1 - at);
                    if (column + 1 < grid.Columns)
                    {
                        shares[cell + 1] += height * (at - column);
                    }
                }
            }
        }

        double sum = 0;
        for (int cell = 0; cell < shares.Length; cell++)
        {
            sum = (cell % grid.Columns == 0 ? 0 : sum) + shares[cell];
            shares[cell] =
                sum < Rounding ? 0
                : sum > 1 - Rounding ? 1
                : sum;
        }

        return shares;
    }

    /// <summary>The area of each cell inside the window.</summary>
    public static double[] Areas(Window window, Grid grid) => Array.ConvertAll(Of(window, grid), share => share * grid.CellArea);

    /// <summary>Where, as a share of its length, an edge crosses the lines 0 to <paramref name="lines"/>.</summary>
    private static void AddCuts(List<double> cuts, double start, double change, int lines)
    {
        double low = Math.Min(start, start + change);
        double high = Math.Max(start, start + change);
        for (double line = Math.Max(0, Math.Floor(low) + 1); line <= lines && line < high; line++)
        {
            cuts.Add((line - start) / change);
        }
    }
}
