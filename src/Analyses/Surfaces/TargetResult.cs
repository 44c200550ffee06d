using MessagePack;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The results at one target. Only a posterior gives effects and pairs. A response without a result has NaN.</summary>
/// <param name="Summaries">For each response, the <see cref="SummaryColumns"/>.</param>
/// <param name="Effects">For each response, the mean and standard deviation of its spatial effect.</param>
/// <param name="Classes">For each response that has classes, their probabilities.</param>
/// <param name="Pairs">For each two of those, (0, 1), (0, 2), (1, 2) and so on, the probabilities of the pairs of classes.</param>
[MessagePackObject]
internal sealed record TargetResult(
    [property: Key(0)] double[] Summaries,
    [property: Key(1)] double[] Effects,
    [property: Key(2)] double[][] Classes,
    [property: Key(3)] double[][] Pairs
)
{
    public static readonly string[] SummaryColumns = ["mean", "sd", "q025", "q500", "q975", "model_mean", "model_sd"];

    public static readonly string[] ChangeColumns = ["probability", "down", "up"];

    /// <summary>The probability of each of <see cref="SurfacePlan.Bioclimates"/>, if the job gives them.</summary>
    [Key(4)]
    public double[] Bioclimates { get; init; } = [];

    /// <summary>For each response under a what-if: the <see cref="ChangeColumns"/>, and then the probability of each class.</summary>
    [Key(5)]
    public double[][] Changes { get; init; } = [];

    public static IEnumerable<(int First, int Second)> PairsOf(int count) =>
        Enumerable.Range(0, count).SelectMany(second => Enumerable.Range(0, second).Select(first => (first, second)));

    public double[] Flatten() =>
        [
            .. Summaries,
            .. Effects,
            .. Classes.SelectMany(c => c),
            .. Pairs.SelectMany(p => p),
            .. Bioclimates,
            .. Changes.SelectMany(c => c),
        ];

    /// <summary>A result of the same shape as this one, from values in the order of <see cref="Flatten"/>.</summary>
    public TargetResult Unflatten(double[] values)
    {
        int next = 0;
        double[] Take(double[] like) => values[next..(next += like.Length)];
        return new(Take(Summaries), Take(Effects), Array.ConvertAll(Classes, Take), Array.ConvertAll(Pairs, Take))
        {
            Bioclimates = Take(Bioclimates),
            Changes = Array.ConvertAll(Changes, Take),
        };
    }
}
