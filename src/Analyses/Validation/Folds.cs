using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Analyses.Validation;

internal static class Folds
{
    /// <summary>
    /// Deals places, or square blocks of places, to folds at random. There are fewer folds when there are too few to deal.
    /// </summary>
    /// <returns>The places of each fold, rising.</returns>
    public static int[][] Deal(Site[] sites, int folds, double? blockSize, RandomStream random)
    {
        Box bounds = Box.Around(sites);
        (double, double) GroupOf(int i) =>
            blockSize is double size
                ? (Math.Floor((sites[i].X - bounds.X.Low) / size), Math.Floor((sites[i].Y - bounds.Y.Low) / size))
                : (i, 0);
        return Deal(Enumerable.Range(0, sites.Length).GroupBy(GroupOf), folds, random);
    }

    /// <summary>The same for the whole series of each station.</summary>
    public static int[][] OfStations(Site[] sites, int folds, RandomStream random) =>
        Deal(Enumerable.Range(0, sites.Length).GroupBy(i => sites[i].Place()), folds, random);

    private static int[][] Deal(IEnumerable<IEnumerable<int>> together, int folds, RandomStream random)
    {
        IEnumerable<int>[] groups = [.. together];
        return
        [
            .. random
                .Permutation(groups.Length)
                .Index()
                .GroupBy(dealt => dealt.Index % folds, dealt => groups[dealt.Item])
                .Select(fold => fold.SelectMany(g => g).Order().ToArray()),
        ];
    }
}
