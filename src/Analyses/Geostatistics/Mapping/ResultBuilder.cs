using ActorGeo.Analyses.Surfaces;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>Assembles a target's result, response by response, and counts the targets at which one has none.</summary>
internal sealed class ResultBuilder(Survey survey, SurfaceOutput output)
{
    /// <summary>Smaller probabilities are written as 0.</summary>
    private const double Negligible = 1e-10;

    private readonly int[] _classified =
    [
        .. survey.Responses.Index().Where(response => response.Item.Classes is not null).Select(response => response.Index),
    ];
    private int _empty;

    /// <summary>For each response, its class bounds on the formula's scale.</summary>
    public double[][] Thresholds { get; } =
    [.. survey.Responses.Select(response => (response.Classes?.Breaks ?? []).Select(response.Formula.Transform.Threshold).ToArray())];

    /// <summary>For each response, to be filled: its <see cref="TargetResult.SummaryColumns"/>, all NaN if it has no result.</summary>
    public double[][] Summaries { get; } = [.. survey.Responses.Select(_ => new double[TargetResult.SummaryColumns.Length])];

    /// <summary>For each response, to be filled: the probability of being at least each threshold.</summary>
    public double[][] Exceedances { get; } = [.. survey.Responses.Select(response => new double[response.Classes?.Breaks.Length ?? 0])];

    /// <summary>Gives the output what has been filled in.</summary>
    public void Add(int place)
    {
        int columns = TargetResult.SummaryColumns.Length,
            lacking = 0;
        var result = new TargetResult(new double[Summaries.Length * columns], [], new double[_classified.Length][], []);
        for (int a = 0; a < Summaries.Length; a++)
        {
            Summaries[a].CopyTo(result.Summaries, a * columns);
            lacking += Lacks(a) ? 1 : 0;
        }

        for (int j = 0; j < _classified.Length; j++)
        {
            double[] above = Exceedances[_classified[j]],
                classes = result.Classes[j] = new double[above.Length + 1];
            for (int c = 0; c < classes.Length; c++)
            {
                double p = (c == 0 ? 1 : above[c - 1]) - (c < above.Length ? above[c] : 0);
                classes[c] =
                    Lacks(_classified[j]) ? double.NaN
                    : p < Negligible ? 0
                    : p;
            }
        }

        _empty += Math.Min(1, lacking);
        if (lacking < Summaries.Length)
        {
            output.Add(place, result);
        }
    }

    public void WarnOfEmptyResults()
    {
        if (_empty > 0)
        {
            survey.Inputs.Warnings.Add(
                $"{_empty:N0} of the {output.Plan.Targets.Candidates:N0} {output.Plan.Targets.Set.Noun} get an empty result, because no observation lies within the search radius, "
                    + "or the neighbours do not determine the trend. Raise 'radius' or 'neighbours', or use fewer terms."
            );
        }
    }

    private bool Lacks(int a) => double.IsNaN(Summaries[a][^2]);
}
