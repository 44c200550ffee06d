using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Exploration;

/// <param name="Distance">To its third nearest site if it is alone, and otherwise to the median site.</param>
internal readonly record struct Stray(int Place, double Distance, bool IsAlone);

/// <summary>Finds observations that look like errors. Fewer than <see cref="LeastSites"/> give no ground for suspicion.</summary>
internal static class Suspects
{
    private const int LeastSites = 12;
    private const int Neighbours = 8;
    private const int Company = 3;

    /// <summary>
    /// Values beyond all of their eight neighbours', and further from those neighbours' median than five robust standard deviations
    /// of such differences (more among many sites, so that normal data seldom gives one).
    /// </summary>
    /// <returns>Each one's place, and that median.</returns>
    public static (int Place, double Expected)[] IsolatedExtremes(Site[] sites, double[] values, CancellationToken cancellation)
    {
        if (sites.Length < LeastSites)
        {
            return [];
        }

        var tree = new NeighbourTree(sites);
        var search = new NeighbourSearch(tree, new(Neighbours));
        double[] medians = new double[sites.Length];
        bool[] beyond = new bool[sites.Length];
        foreach (int i in tree.Order)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] around = values.At(search.Around(sites[i], except: i).ToArray());
            Array.Sort(around);
            medians[i] = SortedArrayStatistics.Median(around);
            beyond[i] = values[i] < around[0] || values[i] > around[^1];
        }

        double[] gaps = [.. values.Select((value, i) => Math.Abs(value - medians[i]))];

        // The upper quartile, 1.15 standard deviations for normal data, is seldom zero among rounded values, as the median can be.
        // The mean serves where it is.
        double sd = Math.Max(gaps.Quantile(0.75) / 1.15, gaps.Average() / 2);
        double limit = sd * Math.Max(5, -Normal.InvCDF(0, 1, 0.001 / sites.Length));
        return [.. Enumerable.Range(0, sites.Length).Where(i => beyond[i] && gaps[i] > limit).Select(i => (i, medians[i]))];
    }

    /// <summary>Sites that are far from the others, alone or in a group, in the order of their places.</summary>
    public static Stray[] Strays(Site[] sites)
    {
        var distinct = new DistinctSites(sites);
        return distinct.Sites.Length < LeastSites
            ? []
            : [.. Lonely(distinct).UnionBy(Remote(distinct), stray => stray.Place).OrderBy(stray => stray.Place)];
    }

    /// <summary>
    /// The places of up to three values that lie further from all the others than five times the span of those others. A lognormal
    /// sample whose logarithm has a standard deviation of 1 gives one in about 200 samples of 50.
    /// </summary>
    public static int[] Detached(double[] values)
    {
        const int MostDetached = 3;
        double[] distinct = [.. values.Where(double.IsFinite).Distinct().Order()];
        for (int count = 1; count <= MostDetached && distinct.Length >= LeastSites; count++)
        {
            double above = distinct[^(count + 1)] + 5 * (distinct[^(count + 1)] - distinct[0]);
            double below = distinct[count] - 5 * (distinct[^1] - distinct[count]);
            if (distinct[^count] > above || distinct[count - 1] < below)
            {
                return [.. Enumerable.Range(0, values.Length).Where(i => values[i] > above || values[i] < below)];
            }
        }

        return [];
    }

    /// <summary>
    /// Sites whose third nearest other site is further than half the diagonal of the box that holds the central 80% of each
    /// coordinate, and six times as far as is typical.
    /// </summary>
    private static IEnumerable<Stray> Lonely(DistinctSites distinct)
    {
        double Spread(Func<Site, double> axis) => distinct.Sites.Select(axis).Quantile(0.9) - distinct.Sites.Select(axis).Quantile(0.1);
        double reach = double.Hypot(Spread(site => site.X), Spread(site => site.Y)) / 2;
        if (reach > 0 && AllHaveCompany(distinct.Sites, reach))
        {
            return [];
        }

        double[] distances = NeighbourSearch.Spacings(distinct.Sites, Company);
        double limit = Math.Max(reach, 6 * distances.Median());
        return distances
            .At(distinct.Numbers)
            .Select((distance, place) => new Stray(place, distance, IsAlone: true))
            .Where(site => site.Distance > limit);
    }

    /// <summary>
    /// Up to a quarter of the sites, if they are all ten times as far from the median site as any other is. Islands are seldom so far
    /// out: the Canaries are three times as far from the middle of Spain as its mainland reaches.
    /// </summary>
    private static IEnumerable<Stray> Remote(DistinctSites distinct)
    {
        const double Gap = 10;
        var middle = new Site(distinct.Sites.Select(site => site.X).Median(), distinct.Sites.Select(site => site.Y).Median());
        double[] distances = Array.ConvertAll(distinct.Sites, site => double.Hypot(site.X - middle.X, site.Y - middle.Y));
        double quartile = distances.QuantileCustom(0.75, QuantileDefinition.EmpiricalInvCDF);
        double[] outer = [quartile, .. distances.Where(distance => distance > quartile).Order()];
        double limit = outer.Where((distance, k) => k > 0 && distance > Gap * outer[k - 1]).FirstOrDefault(double.PositiveInfinity);
        return distances
            .At(distinct.Numbers)
            .Select((distance, place) => new Stray(place, distance, IsAlone: false))
            .Where(site => site.Distance >= limit);
    }

    /// <summary>A quick proof that no site is lonely: each shares a square, whose diagonal is the reach, with three others.</summary>
    private static bool AllHaveCompany(Site[] sites, double reach)
    {
        double side = reach / Math.Sqrt(2);
        return sites.CountBy(site => new Site(Math.Floor(site.X / side), Math.Floor(site.Y / side))).All(square => square.Value > Company);
    }
}
