using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics.Patterns.Summaries;

/// <summary>The distributions of the distance to the nearest event: G from events, and F from a lattice. Threads may share one.</summary>
/// <remarks>
/// With dᵢ a site's distance to the nearest event and bᵢ that to the boundary, the reduced-sample estimator is
/// Σ 1(dᵢ ≤ r ≤ bᵢ) / Σ 1(r ≤ bᵢ).
/// </remarks>
/// <param name="border">Whether only the sites at least r from the boundary count at r (the reduced sample).</param>
/// <param name="events">The number observed, which sets the lattice's spacing.</param>
internal sealed class NearestFunctions(Window window, Radii radii, bool border, int events)
{
    /// <summary>Bounds the lattice over a window that fills little of its bounding box.</summary>
    private const int MaxLatticeSide = 4096;

    private readonly Lazy<(Site[] Sites, int[] Last)> _lattice = new(() =>
    {
        Grid grid = Grid.Over(window.Bounds, Math.Sqrt(window.Area / LatticeSize(events)), 1, MaxLatticeSide);
        Site[] sites = [.. Enumerable.Range(0, grid.Count).Select(grid.Centre).Where(window.Contains)];
        return (sites, LastSteps(window, radii, border, sites));
    });

    /// <summary>Four sites for each event, so that the lattice adds little to the variance of F; from 128² to a million in all.</summary>
    public static int LatticeSize(int events) => (int)Math.Clamp(4.0 * events, 16_384, 1_000_000);

    /// <param name="to">The very array <paramref name="from"/>, for a single type.</param>
    public double[] G(Site[] from, Site[] to) => Distribution(from, LastSteps(window, radii, border, from), to);

    public double[] F(Site[] to) => Distribution(_lattice.Value.Sites, _lattice.Value.Last, to);

    /// <summary>(1 − G) / (1 − F), of van Lieshout and Baddeley (1996). It has no value once F reaches 1.</summary>
    public static double[] J(double[] g, double[] f) => [.. g.Zip(f, (g, f) => f < 1 ? (1 - g) / (1 - f) : double.NaN)];

    private static int[] LastSteps(Window window, Radii radii, bool border, Site[] sites) =>
        Array.ConvertAll(sites, site => border ? radii.LastWithin(window.Distance(site, radii.Max)) : radii.Steps);

    [MethodImpl(Simd.Hot)]
    private double[] Distribution(Site[] from, int[] last, Site[] to)
    {
        var index = new EventIndex(to, window.Bounds, 0);

        // The changes, from the step before, in the estimator's numerator and denominator.
        int[] nearChanges = new int[radii.Count + 1];
        int[] keptChanges = new int[radii.Count + 1];
        for (int i = 0; i < from.Length; i++)
        {
            double nearest = index.Nearest(from[i], radii[last[i]], from == to ? i : -1);
            keptChanges[last[i] + 1]--;
            if (nearest < double.PositiveInfinity)
            {
                nearChanges[Radii.FirstFrom(nearest / radii.Step)]++;
                nearChanges[last[i] + 1]--;
            }
        }

        double[] shares = new double[radii.Count];
        int near = 0;
        int kept = from.Length;
        for (int step = 0; step < shares.Length; step++)
        {
            near += nearChanges[step];
            kept += keptChanges[step];
            shares[step] = (double)near / kept;
        }

        return shares;
    }
}
