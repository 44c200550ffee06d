using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Reports;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>What can be wrong with the values on a finished map.</summary>
internal static class SurfaceWarnings
{
    public static IEnumerable<string> Of(SurfaceMap map)
    {
        int Results(int response) => map.Totals.Digest.FiniteCounts[map.Row.ColumnOf(response, Statistic.ModelMean)];
        int empty = map.Map.Count - Enumerable.Range(0, map.Responses.Count).Min(Results);
        string[] unreached =
        [
            $"{empty:N0} of the {map.Map.Candidates:N0} {map.Noun} get an empty result, because no observation lies within the search radius, "
                + "or the neighbours do not determine the trend. Raise 'radius' or 'neighbours', or use fewer terms.",
        ];
        string[] extrapolated =
        [
            $"All the {map.Noun} are extrapolated: each is far from the data, or has a covariate outside its range. Check the targets "
                + "and their system.",
        ];
        bool isAllExtrapolated = map.Totals.Count > 0 && map.Totals.Range(map.Row.Width).Low == 1;
        return
        [
            .. empty > 0 ? unreached : [],
            .. isAllExtrapolated ? extrapolated : [],
            .. map.Responses.SelectMany((response, j) => Of(map, response, j, Results(j))),
        ];
    }

    /// <param name="results">The targets at which the response has a result.</param>
    private static IEnumerable<string> Of(SurfaceMap map, FormulaResponse response, int j, int results)
    {
        MapResult totals = map.Totals;
        string Among(int count) => $"{count:N0} of the {totals.Count:N0} {map.Noun}";
        int Negative(Statistic statistic) => totals.CountOf(SurfaceSchema.Negative(map.Row.ColumnOf(j, statistic)));
        if (results - totals.Digest.FiniteCounts[map.Row.ColumnOf(j, Statistic.Mean)] is > 0 and int withoutMean)
        {
            string cause = response.Formula.Transform.HasMoments
                ? $"{response.Formula.Left} is so uncertain there that they overflow"
                : "under a negative Box-Cox power the predictive has no mean or sd on the data's scale";
            yield return $"{response.Name}: the mean and sd are left empty at {Among(withoutMean)}, because {cause}. Use the quantiles.";
        }

        // Intervals cross zero near any small value, so they are worth a warning only where that is much of the map.
        int negative = Math.Max(Negative(Statistic.Mean), Negative(Statistic.Q500));
        double least = Math.Min(
            totals.Range(map.Row.ColumnOf(j, Statistic.Mean)).Low,
            totals.Range(map.Row.ColumnOf(j, Statistic.Q500)).Low
        );
        string? finding =
            negative > 0 ? $"the prediction is below zero at {Among(negative)}, down to {Display.Number(least)}"
            : 4L * Negative(Statistic.Q025) > totals.Count ? $"the 95% interval reaches below zero at {Among(Negative(Statistic.Q025))}"
            : null;
        if (response.IsNeverNegative && finding is not null && !response.Formula.Subject.IsLogical)
        {
            yield return $"{response.Name} is never negative in the data, but {finding}. "
                + $"If it cannot be negative, put sqrt({response.Name}) on the left of its formula; or log({response.Name}), if it has no zeros.";
        }
    }
}
