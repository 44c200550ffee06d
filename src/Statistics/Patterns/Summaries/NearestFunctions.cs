using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics.Patterns.Summaries;

/// <summary>The distributions of the distance to the nearest event: G from events, and F from a lattice. Threads may share one.</summary>
/// <param name="border">Whether only the sites at least r from the boundary count at r (the reduced sample).</param>
/// <param name="events">The number observed, which sets the lattice's spacing.</param>
internal sealed class NearestFunctions(Window window, Radii radii, bool border, int events)
{
    private readonly Lazy<(Site[] Sites, int[] Last)> _lattice = new(() =>
    {
        Grid grid = Grid.Over(window.Bounds, Math.Sqrt(window.Area / LatticeSize(events)), 1, 4096);
        Site[] sites = [.. Enumerable.Range(0, grid.Count).Select(grid.Centre).Where(window.Contains)];
        return (sites, LastSteps(window, radii, border, sites));
    });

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
        int[] arrivals = new int[radii.Count + 1],
            departures = new int[radii.Count + 1];
        for (int i = 0; i < from.Length; i++)
        {
            double nearest = index.Nearest(from[i], radii[last[i]], from == to ? i : -1);
            departures[last[i] + 1]++;
            if (nearest < double.PositiveInfinity)
            {
                arrivals[Radii.FirstFrom(nearest / radii.Step)]++;
                arrivals[last[i] + 1]--;
            }
        }

        double[] shares = new double[radii.Count];
        for (int step = 0, near = 0, kept = from.Length; step < shares.Length; step++)
        {
            shares[step] = (double)(near += arrivals[step]) / (kept -= departures[step]);
        }

        return shares;
    }
}
