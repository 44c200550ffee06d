using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Patterns.Testing;

/// <summary>Tests on the mean distance to the nearest neighbour. A ratio below 1 means clustering, and one above 1 regularity.</summary>
internal static class ClarkEvans
{
    /// <summary>The mean distance over its expectation in an unbounded Poisson process (Clark and Evans 1954).</summary>
    public static double Ratio(Window window, Site[] events)
    {
        var index = new EventIndex(events, window.Bounds, 0);
        return index.Order.Average(i => index.Nearest(events[i], window.Bounds.Diagonal, i)) / PoissonMean(window, events.Length);
    }

    /// <summary>
    /// The ratio corrected for edges, and its two-sided normal test. Donnelly (1978) fitted the moments on convex windows.
    /// </summary>
    public static TestResult Donnelly(Window window, double n, double ratio)
    {
        double observed = ratio * PoissonMean(window, n);
        double expected = PoissonMean(window, n) + (0.0514 + 0.0412 / Math.Sqrt(n)) * window.Perimeter / n;
        double variance = 0.0703 * window.Area / (n * n) + 0.037 * window.Perimeter * Math.Sqrt(window.Area / Math.Pow(n, 5));
        return new(observed / expected, 2 * Normal.CDF(0, 1, -Math.Abs(observed - expected) / Math.Sqrt(variance)));
    }

    /// <summary>1 / (2√λ).</summary>
    private static double PoissonMean(Window window, double n) => 0.5 * Math.Sqrt(window.Area / n);
}
