using ActorGeo.Statistics.Geometry;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Inputs;

/// <summary>
/// Tells whether two lists of coordinates are of the same places, though their systems are not known. Their distances are then in
/// proportion, whatever the unit, the origin and the direction of the axes.
/// </summary>
internal static class SiteAgreement
{
    /// <summary>The share of the distances that must fit. A few stray rows do not make another pair of columns.</summary>
    private const double Fitting = 0.8;

    /// <summary>Below this many places, unrelated numbers fit a loose tolerance by chance.</summary>
    private const int Few = 10;

    /// <param name="second">Of the same rows. Rows that lack a coordinate in either are passed over.</param>
    public static bool Holds(Site[] first, Site[] second)
    {
        int[] rows = [.. Enumerable.Range(0, first.Length).Where(row => first[row].IsFinite && second[row].IsFinite)];

        // A world map bends distances by a third, and degrees may be rounded.
        double tolerance = rows.Length < Few ? 0.1 : 0.3;
        return rows.Length < 3
            || Distances([.. rows.Select(row => first[row])])
                .Any(one => Distances([.. rows.Select(row => second[row])]).Any(other => AreProportional(one, other, tolerance)));
    }

    /// <summary>The distances of all pairs in the plane; and on the sphere, if the numbers could be degrees.</summary>
    private static IEnumerable<double[]> Distances(Site[] sites)
    {
        double[] Pairwise(Func<Site, Site, double> distance) =>
            [.. sites.SelectMany((site, i) => sites.Take(i).Select(other => distance(site, other)))];

        yield return Pairwise((a, b) => a.DistanceTo(b));
        if (2 * sites.Count(site => Math.Abs(site.X) <= 360 && Math.Abs(site.Y) <= 90) > sites.Length)
        {
            yield return Pairwise(HalfChord);
        }
    }

    /// <summary>The haversine formula, on the unit sphere.</summary>
    private static double HalfChord(Site a, Site b)
    {
        double across = double.SinPi((a.X - b.X) / 360);
        double along = double.SinPi((a.Y - b.Y) / 360);
        return Math.Sqrt(Math.Abs(along * along + double.CosPi(a.Y / 180) * double.CosPi(b.Y / 180) * across * across));
    }

    private static bool AreProportional(double[] first, double[] second, double tolerance)
    {
        double firstUnit = first.Where(distance => distance > 0).DefaultIfEmpty(1).Median();
        double secondUnit = second.Where(distance => distance > 0).DefaultIfEmpty(1).Median();
        int fitting = first
            .Zip(second, (a, b) => (First: a / firstUnit, Second: b / secondUnit))
            .Count(pair => Math.Abs(pair.First - pair.Second) <= tolerance * Math.Max(1, Math.Max(pair.First, pair.Second)));
        return fitting >= Fitting * first.Length;
    }
}
