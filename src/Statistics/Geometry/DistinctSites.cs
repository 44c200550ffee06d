namespace ActorGeo.Statistics.Geometry;

/// <summary>Sites without their repeats, in the order in which they first come.</summary>
internal sealed class DistinctSites
{
    public DistinctSites(Site[] sites)
    {
        var numbers = new Dictionary<Site, int>(sites.Length);
        Numbers = Array.ConvertAll(sites, site => numbers.TryAdd(site, numbers.Count) ? numbers.Count - 1 : numbers[site]);
        Sites = [.. numbers.Keys];
    }

    public Site[] Sites { get; }

    /// <summary>For each of the given sites, its place in <see cref="Sites"/>.</summary>
    public int[] Numbers { get; }

    /// <summary>The groups of two or more given sites that are one.</summary>
    public int[][] Repeats()
    {
        if (Sites.Length == Numbers.Length)
        {
            return [];
        }

        IEnumerable<int[]> groups = Enumerable.Range(0, Numbers.Length).GroupBy(i => Numbers[i]).Select(group => group.ToArray());
        return [.. groups.Where(group => group.Length > 1)];
    }
}
