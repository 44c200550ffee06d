using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Intensity;

/// <summary>A function that is constant in each cell of a grid over a window, and zero in the cells outside it.</summary>
internal sealed record Surface(Grid Grid, double[] Values)
{
    /// <summary>Moving events to their cells' centres then adds 1/192 to the kernel's variance.</summary>
    private const int CellsPerSigma = 4;

    /// <summary>Follows the window's outline, however wide the kernel is.</summary>
    private const int LeastSide = 64;

    /// <summary>Keeps a surface within 8 MB.</summary>
    private const int MaxSide = 1024;

    public double this[Site site] => Values[Grid.NearestCell(site)];

    /// <summary>The edge-corrected kernel estimate from the masses in a grid's cells, given the cells' areas inside the window.</summary>
    public static Surface Smoothed(Grid grid, double[] masses, double[] areas, SmoothingKernel kernel)
    {
        var smoother = new GridSmoother(grid, kernel);
        double[] sums = smoother.Smooth(masses);
        double[] inside = smoother.Smooth(areas);
        return new(grid, [.. areas.Select((area, cell) => area > 0 ? sums[cell] / inside[cell] : 0)]);
    }

    /// <summary>
    /// The kernel estimate of a pattern's intensity, on a grid that resolves the kernel as far as 1,024 cells a side allow.
    /// </summary>
    public static Surface Smoothed(Window window, Site[] events, SmoothingKernel kernel)
    {
        Grid grid = Grid.Over(window.Bounds, kernel.Sigma / CellsPerSigma, LeastSide, MaxSide);
        return Smoothed(grid, grid.Counts(events), Coverage.Areas(window, grid), kernel);
    }

    /// <summary>A Poisson pattern with this intensity.</summary>
    /// <remarks>Exponential gaps are laid along the cells' masses, and what falls outside the window is dropped.</remarks>
    [MethodImpl(Simd.Hot)]
    public Site[] Poisson(Window window, RandomStream random)
    {
        var events = new List<Site>();
        double gap = -Math.Log(random.Uniform());
        double area = Grid.CellArea;
        for (int cell = 0; cell < Values.Length; cell++)
        {
            gap -= Values[cell] * area;
            while (gap < 0)
            {
                Site site = random.In(Grid, cell);
                if (window.Contains(site))
                {
                    events.Add(site);
                }

                gap -= Math.Log(random.Uniform());
            }
        }

        return [.. events];
    }
}
