using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>What the report needs of the predictions: totals over all targets, and the values of those that its maps show.</summary>
internal sealed class SurfaceDigest(MapImage image, SurfacePlan plan)
{
    /// <summary>A class counts as confidently mapped from this probability.</summary>
    public const double Confident = 0.8;

    private readonly TargetResult?[] _shown = new TargetResult?[image.Shown.Count];
    private int _nextShown;

    public MapImage Image => image;

    public int Count { get; private set; }

    /// <summary>For each of <see cref="SurfacePlan.Classified"/>, each class.</summary>
    public ClassTotals[][] Classes { get; } = [.. plan.Classified.Select(response => new ClassTotals[response.Classes!.Names.Length])];

    /// <summary>For each response.</summary>
    public ValueTotals[] Values { get; } = [.. plan.Responses.Select(_ => new ValueTotals())];

    public ClassTotals[] Bioclimates { get; } = new ClassTotals[SurfacePlan.Bioclimates.Length];

    /// <summary>For each of <see cref="SurfacePlan.Shifted"/>, the sums of its <see cref="TargetResult.ChangeColumns"/>.</summary>
    public double[][] Changes { get; } = [.. plan.Shifted.Select(_ => new double[TargetResult.ChangeColumns.Length])];

    /// <summary>Sums of probabilities, laid out as <see cref="TargetResult.Pairs"/>.</summary>
    public double[][] Pairs { get; } =
    [.. plan.Pairs.Select(pair => new double[pair.First.Classes!.Names.Length * pair.Second.Classes!.Names.Length])];

    /// <summary>The first of the most probable classes; −1 where there is no result.</summary>
    public static int Likeliest(double[] probabilities)
    {
        int likeliest = 0;
        for (int c = 1; c < probabilities.Length; c++)
        {
            likeliest = probabilities[c] > probabilities[likeliest] ? c : likeliest;
        }

        return double.IsNaN(probabilities[0]) ? -1 : likeliest;
    }

    public void Add(int place, TargetResult result)
    {
        Count++;
        for (int j = 0; j < Values.Length; j++)
        {
            Values[j].Add(result.Summaries.AsSpan(j * TargetResult.SummaryColumns.Length, TargetResult.SummaryColumns.Length));
        }

        for (int j = 0; j < Classes.Length; j++)
        {
            Add(Classes[j], result.Classes[j]);
        }

        if (plan.HasBioclimates)
        {
            Add(Bioclimates, result.Bioclimates);
        }

        for (int i = 0; i < Changes.Length; i++)
        {
            Vectors.AddScaled(Changes[i], 1, result.Changes[i].AsSpan(0, Changes[i].Length));
        }

        for (int pair = 0; pair < Pairs.Length; pair++)
        {
            Vectors.AddScaled(Pairs[pair], 1, result.Pairs[pair]);
        }

        for (; _nextShown < _shown.Length && image.Shown[_nextShown] <= place; _nextShown++)
        {
            _shown[_nextShown] = image.Shown[_nextShown] == place ? result : null;
        }
    }

    /// <summary>A value at each target that the maps show; NaN where there is no result.</summary>
    public double[] Layer(Func<TargetResult, double> value) => [.. _shown.Select(result => result is null ? double.NaN : value(result))];

    /// <summary>The most probable class at each target that the maps show.</summary>
    public int[] Likeliest(Func<TargetResult, double[]> probabilities) =>
        [.. _shown.Select(result => result is null ? -1 : Likeliest(probabilities(result)))];

    private static void Add(ClassTotals[] totals, double[] probabilities)
    {
        int likeliest = Likeliest(probabilities);
        for (int c = 0; c < totals.Length && likeliest >= 0; c++)
        {
            double p = probabilities[c];
            totals[c] = new(
                totals[c].Expected + p,
                totals[c].Likeliest + (c == likeliest ? 1 : 0),
                totals[c].Confident + (p >= Confident ? 1 : 0),
                Math.Max(totals[c].Peak, p)
            );
        }
    }
}

/// <param name="Expected">The sum of a class's probabilities.</param>
/// <param name="Likeliest">The targets at which it is the most probable class.</param>
/// <param name="Peak">Its greatest probability.</param>
internal readonly record struct ClassTotals(double Expected, int Likeliest, int Confident, double Peak);
