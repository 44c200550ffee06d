using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using MessagePack;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>Which results a map of measurements has.</summary>
/// <param name="Classes">For each response, the number of its classes, or 0.</param>
/// <param name="IsPosterior">Whether it has spatial effects and pairs of classes. Otherwise it has exceedances.</param>
/// <param name="Bioclimates">The number of bioclimates, or 0.</param>
/// <param name="Shifted">The responses that a what-if changes.</param>
/// <param name="Kept">The realisations of each response that are written.</param>
/// <param name="Drawn">The realisations of each response that the report draws.</param>
[MessagePackObject]
internal sealed record SurfaceShape(
    [property: Key(0)] int[] Classes,
    [property: Key(1)] bool IsPosterior,
    [property: Key(2)] int Bioclimates,
    [property: Key(3)] int[] Shifted,
    [property: Key(4)] int Kept,
    [property: Key(5)] int Drawn
);

/// <summary>A run of the columns of a row.</summary>
internal readonly record struct Columns(int First, int Count)
{
    public int this[int index] => First + index;

    public Span<double> Of(Span<double> row) => row.Slice(First, Count);
}

/// <summary>
/// Where each result stands in a target's row. Those that follow from the probabilities come after the ones that are predicted.
/// </summary>
internal sealed class SurfaceRow
{
    /// <summary>A most probable class has its number from 1, its probability, and the entropy of all classes.</summary>
    public static readonly string[] LikeliestColumns = ["class", "probability", "entropy"];

    public static readonly string[] ChangeColumns = ["probability", "down", "up"];

    public SurfaceRow(SurfaceShape shape)
    {
        int[] classes = shape.Classes;
        Classified = [.. Enumerable.Range(0, classes.Length).Where(response => classes[response] > 0)];
        PairsOfResponses = shape.IsPosterior ? [.. PairsOf(Classified)] : [];
        Summaries = Take(classes, _ => Enum.GetValues<Statistic>().Length);
        Effects = Take(classes, _ => shape.IsPosterior ? 2 : 0);
        Classes = Take(classes, count => count);
        Pairs = Take(PairsOfResponses, pair => classes[pair.First] * classes[pair.Second]);
        Bioclimates = Take(shape.Bioclimates);
        Changes = Take(shape.Shifted, _ => ChangeColumns.Length);
        ShiftedClasses = Take(shape.Shifted, response => classes[response]);
        Predicted = Width;
        Exceedances = Take(classes, count => shape.IsPosterior ? 0 : Math.Max(0, count - 1));
        Likeliest = Take(classes, count => count > 0 ? LikeliestColumns.Length : 0);
        LikeliestBioclimate = Take(shape.Bioclimates > 0 ? LikeliestColumns.Length : 0);
        Kept = Take(classes, _ => shape.Kept);
        Drawn = Take(classes, _ => shape.Drawn);
    }

    public int Width { get; private set; }

    /// <summary>The leading columns, from which <see cref="Derive"/> makes the others.</summary>
    public int Predicted { get; }

    /// <summary>The responses that have classes.</summary>
    public int[] Classified { get; }

    public (int First, int Second)[] PairsOfResponses { get; }

    /// <summary>For each response, each <see cref="Statistic"/>.</summary>
    public Columns[] Summaries { get; }

    /// <summary>For each response, the mean and standard deviation of its spatial effect.</summary>
    public Columns[] Effects { get; }

    /// <summary>For each response, the probability of each class.</summary>
    public Columns[] Classes { get; }

    /// <summary>For each of <see cref="PairsOfResponses"/>, the probabilities row by row, with the first's classes as the rows.</summary>
    public Columns[] Pairs { get; }

    public Columns Bioclimates { get; }

    /// <summary>For each response under a what-if, the <see cref="ChangeColumns"/>.</summary>
    public Columns[] Changes { get; }

    /// <summary>For each response under a what-if, the probability of each class.</summary>
    public Columns[] ShiftedClasses { get; }

    /// <summary>For each response, the probability of being at least each class bound.</summary>
    public Columns[] Exceedances { get; }

    /// <summary>For each response, the <see cref="LikeliestColumns"/>.</summary>
    public Columns[] Likeliest { get; }

    public Columns LikeliestBioclimate { get; }

    /// <summary>For each response, the realisations that are written.</summary>
    public Columns[] Kept { get; }

    /// <summary>For each response, the realisations that the report draws.</summary>
    public Columns[] Drawn { get; }

    /// <summary>The first of the most probable classes; −1 where there is no result.</summary>
    [MethodImpl(Simd.Hot)]
    public static int LikeliestOf(ReadOnlySpan<double> probabilities)
    {
        int likeliest = 0;
        for (int c = 1; c < probabilities.Length; c++)
        {
            likeliest = probabilities[c] > probabilities[likeliest] ? c : likeliest;
        }

        return double.IsNaN(probabilities[0]) ? -1 : likeliest;
    }

    public int ColumnOf(int response, Statistic statistic) => Summaries[response][(int)statistic];

    /// <summary>Fills in the exceedances and the most probable classes.</summary>
    [MethodImpl(Simd.Hot)]
    public void Derive(Span<double> row)
    {
        foreach (int response in Classified)
        {
            Span<double> probabilities = Classes[response].Of(row);
            Span<double> exceedances = Exceedances[response].Of(row);
            double above = 0;
            for (int bound = exceedances.Length - 1; bound >= 0; bound--)
            {
                above += probabilities[bound + 1];
                exceedances[bound] = Math.Min(1, above);
            }

            WriteLikeliest(probabilities, Likeliest[response].Of(row));
        }

        if (Bioclimates.Count > 0)
        {
            WriteLikeliest(Bioclimates.Of(row), LikeliestBioclimate.Of(row));
        }
    }

    private static IEnumerable<(int First, int Second)> PairsOf(int[] responses) =>
        responses.SelectMany((second, earlier) => responses.Take(earlier).Select(first => (first, second)));

    [MethodImpl(Simd.Hot)]
    private static void WriteLikeliest(ReadOnlySpan<double> probabilities, Span<double> columns)
    {
        // H = −Σ p log₂ p.
        double entropy = 0;
        foreach (double p in probabilities)
        {
            entropy += p is <= 0 or >= 1 ? 0 : -p * Math.Log2(p);
        }

        int likeliest = LikeliestOf(probabilities);
        columns[0] = likeliest < 0 ? double.NaN : likeliest + 1;
        columns[1] = probabilities[Math.Max(0, likeliest)];
        columns[2] = entropy;
    }

    private Columns Take(int count)
    {
        Width += count;
        return new(Width - count, count);
    }

    private Columns[] Take<T>(T[] items, Func<T, int> count) => Array.ConvertAll(items, item => Take(count(item)));
}
