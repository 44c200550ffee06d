using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Statistics.Latent;
using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Analyses.Bayes.Latent;

/// <summary>Refuses observations that cannot determine a latent model.</summary>
internal static class LatentChecks
{
    /// <summary>Of a hurdle's amounts, or of the values that are not censored.</summary>
    private const int LeastMeasured = 3;

    public static void RequireVariety(Response response, Frame frame, ObservedValue[] data)
    {
        Observed observed = response.Observed;
        string name = response.Name;
        string? fault =
            observed.IsLinked && data.All(datum => datum.Value == 0)
                ? $"{name} is zero in every row, so there is nothing to map. Check the column."
            : observed.Distribution is BinomialResponse && data.All(datum => datum.Value == datum.Size)
                ? $"every trial of {name} is a success, so there is nothing to map. Check the column, and 'trials'."
            : observed.IsHurdle && data.All(datum => datum.Value > 0)
                ? $"{name} has no zeros. Remove 'distribution', and write log({name})."
            : observed.IsHurdle && data.Where(datum => datum.Value > 0).Distinct().Count() < LeastMeasured
                ? $"{name} has fewer than {LeastMeasured} different amounts above zero. Map its presence alone, with 'distribution: binomial'."
            : data.Count(datum => datum.Side == 0) is < LeastMeasured and int measured && observed.IsCensored
                ? $"{name} is censored in {(measured == 0 ? "every row" : $"all but {measured} of its rows")}, so its spread is not known. "
                    + "Add measured values, or map whether it is detected, with 'distribution: binomial'."
            : null;
        if (fault is not null)
        {
            throw new InputException($"{frame.Source}: {fault}");
        }
    }

    /// <param name="source">Names the data in messages.</param>
    public static void RequireEstimable(Response response, string source, LatentModel model)
    {
        double[][] columns = model.Field.Design[..model.FixedColumns];
        string? fault =
            model.Count < columns.Length + 2
                ? $"{model.Count} rows are too few for the {columns.Length} coefficients of {response.Name}. Add data, or remove terms."
            : columns.Any(column => !column.All(value => Math.Abs(value) < 1e60))
                ? $"a term of {response.Name} has values beyond 1e60. Rescale them."
            : new OrthonormalBasis(columns).FirstDependent is int dependent
                ? $"the term '{response.CoefficientNames[dependent]}' of {response.Name} is collinear with the terms before it (or constant)"
                    + $"{(response.Observed.IsHurdle ? " among the rows above zero" : "")}. Remove it, or one of those."
            : Separation.Column(model) is int parting
                ? $"the term '{response.CoefficientNames[parting]}' separates the outcomes of {response.Name}: on one side of it they are all zero, "
                    + "all successes or all censored, so its coefficient has no bound. Remove the term, merge its level with another, "
                    + "or write a factor as (1 | factor)."
            : null;
        if (fault is not null)
        {
            throw new InputException($"{source}: {fault}");
        }
    }
}
