using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes;

/// <summary>What the report needs of the predictions: totals over all targets, and the values of those that its maps show.</summary>
internal sealed class SurfaceDigest(MapImage image, IReadOnlyList<Response> classified)
{
    /// <summary>A class counts as confidently mapped from this probability.</summary>
    public const double Confident = 0.8;

    private readonly TargetResult?[] _shown = new TargetResult?[image.Shown.Count];
    private int _nextShown;

    public MapImage Image => image;

    /// <summary>The responses that have classes.</summary>
    public IReadOnlyList<Response> Classified => classified;

    public int Count { get; private set; }

    /// <summary>For each of <see cref="Classified"/>, each class.</summary>
    public ClassTotals[][] Classes { get; } = [.. classified.Select(response => new ClassTotals[response.Classes!.Names.Length])];

    /// <summary>Sums of probabilities, laid out as <see cref="TargetResult.Pairs"/>.</summary>
    public double[][] Pairs { get; } =
    [
        .. TargetResult
            .PairsOf(classified.Count)
            .Select(pair => new double[classified[pair.First].Classes!.Names.Length * classified[pair.Second].Classes!.Names.Length]),
    ];

    public static int Likeliest(double[] probabilities) => Array.IndexOf(probabilities, probabilities.Max());

    public void Add(int place, TargetResult result)
    {
        Count++;
        foreach ((ClassTotals[] totals, double[] probabilities) in Classes.Zip(result.Classes))
        {
            int likeliest = Likeliest(probabilities);
            foreach ((int c, double p) in probabilities.Index())
            {
                totals[c] = new(
                    totals[c].Expected + p,
                    totals[c].Likeliest + (c == likeliest ? 1 : 0),
                    totals[c].Confident + (p >= Confident ? 1 : 0),
                    Math.Max(totals[c].Peak, p)
                );
            }
        }

        foreach ((double[] totals, double[] probabilities) in Pairs.Zip(result.Pairs))
        {
            Vectors.AddScaled(totals, 1, probabilities);
        }

        for (; _nextShown < _shown.Length && image.Shown[_nextShown] <= place; _nextShown++)
        {
            _shown[_nextShown] = image.Shown[_nextShown] == place ? result : null;
        }
    }

    /// <summary>A value at each target that the maps show; NaN where there is no result.</summary>
    public double[] Layer(Func<TargetResult, double> value) => [.. _shown.Select(result => result is null ? double.NaN : value(result))];
}

/// <param name="Expected">The sum of a class's probabilities.</param>
/// <param name="Likeliest">The targets at which it is the most probable class.</param>
/// <param name="Peak">Its greatest probability.</param>
internal readonly record struct ClassTotals(double Expected, int Likeliest, int Confident, double Peak);
