using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Patterns.Testing;

/// <summary>One statistic at one size of quadrat.</summary>
/// <param name="Units">The quadrats or blocks that it uses.</param>
/// <param name="Statistic">Its value for the observed pattern if the stream is null, else for a draw from the null hypothesis.</param>
internal sealed record ScaleTest(string Analysis, Grid Grid, int Units, Func<Site[], RandomStream?, double> Statistic);

/// <summary>Analyses of counts in contiguous quadrats, as the quadrats double in size.</summary>
/// <remarks>The permutation tests need quadrats of equal area, and so use only the blocks that are wholly inside the window.</remarks>
internal static class ScaleAnalysis
{
    /// <param name="side">The number of the smallest quadrats along each side of the bounding box, a power of two.</param>
    public static IReadOnlyList<ScaleTest> Of(Window window, Pattern observed, int side)
    {
        Quadrats[] scales =
        [
            .. Enumerable.Range(0, int.Log2(side)).Select(halvings => new Quadrats(window, side >> halvings, side >> halvings)),
        ];
        IEnumerable<ScaleTest> tests =
        [
            .. scales.Select(GreigSmith),
            .. scales.Select(scale => Mead(scale, observed.All)),
            .. observed.Target == 0 ? [] : scales.Select(scale => Besag(scale, observed)),
        ];
        return [.. tests.Where(test => test.Units > 0)];
    }

    /// <summary>Greig-Smith's (1952) index of dispersion, X² over its degrees of freedom. Its null draws are random patterns.</summary>
    private static ScaleTest GreigSmith(Quadrats quadrats) =>
        new("greig-smith", quadrats.Grid, quadrats.Freedom > 0 ? quadrats.Freedom + 1 : 0, (events, _) =>
            quadrats.ChiSquare(events) / quadrats.Freedom
        );

    /// <summary>
    /// Mead's (1974) sum of the six absolute differences between the quarters of each 4 × 4 block, whose counts are permuted.
    /// </summary>
    private static ScaleTest Mead(Quadrats quadrats, Site[] events)
    {
        double[][] blocks = Blocks(quadrats, events, 4);
        return new("mead", quadrats.Grid, blocks.Length, (_, random) => blocks.Sum(block => QuarterDifferences(Shuffled(block, random))));
    }

    private static double QuarterDifferences(double[] counts)
    {
        double[] quarters = new double[4];
        for (int cell = 0; cell < counts.Length; cell++)
        {
            quarters[cell / 8 * 2 + cell % 4 / 2] += counts[cell];
        }

        // Once they are sorted, the six absolute differences add up to this.
        Array.Sort(quarters);
        return 3 * (quarters[3] - quarters[0]) + quarters[2] - quarters[1];
    }

    /// <summary>Besag's (1978) sum of Spearman's correlations between two types in each 2 × 2 block. Equal counts have none.</summary>
    private static ScaleTest Besag(Quadrats quadrats, Pattern pattern)
    {
        static double[] Scores(double[] counts)
        {
            double[] centred = [.. counts.Ranks().Select(rank => rank - 2.5)];
            double norm = Math.Sqrt(centred.Sum(rank => rank * rank));
            return [.. centred.Select(rank => rank / norm)];
        }

        (double[] First, double[] Second)[] blocks =
        [
            .. Blocks(quadrats, pattern.From, 2)
                .Select(Scores)
                .Zip(Blocks(quadrats, pattern.To, 2).Select(Scores))
                .Where(block => double.IsFinite(block.First[0] + block.Second[0])),
        ];

        // Rounding makes sums of the same correlations tie, whatever their order.
        return new("besag", quadrats.Grid, blocks.Length, (_, random) =>
            Math.Round(blocks.Sum(block => Numerics.Vectors.Dot(block.First, Shuffled(block.Second, random))), 9)
        );
    }

    /// <summary>The counts, row by row, of each square block of quadrats that is wholly inside the window.</summary>
    private static double[][] Blocks(Quadrats quadrats, Site[] events, int size)
    {
        double[] counts = quadrats.Counts(events);
        int side = quadrats.Grid.Columns;
        int across = side / size;
        int Cell(int block, int i) => (block / across * size + i / size) * side + block % across * size + i % size;
        return
        [
            .. Enumerable
                .Range(0, across * across)
                .Select(block => Enumerable.Range(0, size * size).Select(i => Cell(block, i)).ToArray())
                .Where(cells => cells.All(cell => quadrats.Cover[cell] == 1))
                .Select(cells => Array.ConvertAll(cells, cell => counts[cell])),
        ];
    }

    private static double[] Shuffled(double[] values, RandomStream? random) =>
        random is null ? values : Array.ConvertAll(random.Permutation(values.Length), i => values[i]);
}
