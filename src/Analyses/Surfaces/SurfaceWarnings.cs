using ActorGeo.Analyses.Responses;
using ActorGeo.Reports;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>What can be wrong with the values on a finished map.</summary>
internal static class SurfaceWarnings
{
    public static IEnumerable<string> Of(SurfaceOutput output) =>
        output.Plan.Responses.Zip(output.Totals.Values, (response, totals) => Of(output, response, totals)).SelectMany(warnings => warnings);

    private static IEnumerable<string> Of(SurfaceOutput output, FormulaResponse response, ValueTotals totals)
    {
        string Among(int count) => $"{count:N0} of the {output.Totals.Count:N0} {output.Plan.Targets.Set.Noun}";
        if (totals.WithoutMean > 0)
        {
            string cause = response.Formula.Transform.HasMoments
                ? $"{response.Formula.Left} is so uncertain there that they overflow"
                : "under a negative Box-Cox power the predictive has no mean or sd on the data's scale";
            yield return $"{response.Name}: the mean and sd are left empty at {Among(totals.WithoutMean)}, because {cause}. Use the quantiles.";
        }

        // Intervals cross zero near any small value, so they are worth a warning only where that is much of the map.
        string? finding =
            totals.Negative > 0 ? $"the prediction is below zero at {Among(totals.Negative)}, down to {Display.Number(totals.Least)}"
            : 4L * totals.PartlyNegative > output.Totals.Count ? $"the 95% interval reaches below zero at {Among(totals.PartlyNegative)}"
            : null;
        if (response.IsNeverNegative && finding is not null && !response.Formula.Subject.IsLogical)
        {
            yield return $"{response.Name} is never negative in the data, but {finding}. "
                + $"If it cannot be negative, put sqrt({response.Name}) on the left of its formula; or log({response.Name}), if it has no zeros.";
        }
    }
}
