using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Geometry;

/// <summary>How some sites are spread through time. They must have at least two times.</summary>
/// <param name="Step">
/// The median gap between the times of a series; for scattered rows, as many steps span them as lie across space.
/// </param>
/// <param name="Span">From the first time to the last.</param>
/// <param name="Speed">The distance that counts as a unit of time, when the usual spacing of the places counts as a step.</param>
internal sealed record TimeScales(double Step, double Span, double Speed)
{
    /// <summary>Shorter ranges in time look like a nugget, and longer ones like no change at all.</summary>
    public Interval Ranges => new(Step / 10, 30 * Span);

    public static bool Vary(IReadOnlyList<Site> sites) => sites.Any(site => site.T != sites[0].T);

    public static TimeScales Of(IReadOnlyList<Site> sites)
    {
        double[] times = [.. sites.Select(site => site.T).Distinct().Order()];
        Site[] places = [.. sites.Select(site => site.Place()).Distinct()];
        double span = times[^1] - times[0];
        double steps = Math.Max((double)sites.Count / places.Length, Math.Sqrt(places.Length));
        double step = times.Length <= 2 * steps ? times.Skip(1).Zip(times, (later, earlier) => later - earlier).Median() : span / steps;
        double extent = Box.Around(places).Diagonal;
        return new(step, span, (extent > 0 ? extent : 1) / Math.Sqrt(2.0 * places.Length) / step);
    }
}
