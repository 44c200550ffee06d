using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Statistics;

/// <summary>The expected number of further events within r of an event, over the intensity. Under randomness it is πr².</summary>
public static class RipleysK
{
    /// <summary>Estimates K with Ripley's isotropic edge correction, as spatstat's <c>Kest</c> does.</summary>
    /// <param name="events">At least two, all in the window or on its boundary.</param>
    /// <param name="window">The vertices, in either direction, of the polygon that was searched. It must not cross itself.</param>
    /// <param name="maxRadius">At most the window's diagonal. A quarter of its shorter side is usual.</param>
    /// <param name="steps">From 1 to 2,000.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns><paramref name="steps"/> + 1 values, of which number i is K at i × <paramref name="maxRadius"/> / steps.</returns>
    /// <exception cref="ArgumentException">A number is out of bounds, the window has no area, or an event is outside it.</exception>
    public static IReadOnlyList<double> Estimate(
        IReadOnlyList<Location> events,
        IReadOnlyList<Location> window,
        double maxRadius,
        int steps,
        CancellationToken cancellationToken = default
    )
    {
        var pattern = new Events(Arguments.Sites(events, 2));
        Site[] ring = Arguments.Sites(window, 3);
        Window region = Ring.Area(ring) switch
        {
            > 0 => new([ring]),
            < 0 => new([
                [.. ring.Reverse()],
            ]),
            _ => throw new ArgumentException("The window has no area.", nameof(window)),
        };
        Arguments.Within(maxRadius, new(1e-9 * region.Bounds.Diagonal, region.Bounds.Diagonal));
        Arguments.Within(steps, new(1, 2000));
        int outside = Array.FindIndex(pattern.Sites, site => !region.Holds(site));
        return outside < 0
            ? PairFunctions.K(new(region, Correction.Isotropic, maxRadius), new(maxRadius, steps), pattern, pattern, cancellationToken)
            : throw new ArgumentException($"The event at index {outside} is outside the window.", nameof(events));
    }
}
