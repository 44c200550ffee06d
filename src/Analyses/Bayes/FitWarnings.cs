using ActorGeo.Reports;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes;

/// <summary>What can be wrong with a fit, and what to change.</summary>
internal static class FitWarnings
{
    /// <summary>The limits that Vehtari et al. (2021) recommend.</summary>
    private const double MaxRhat = 1.01,
        MinEffectiveSize = 400;

    public static IEnumerable<string> Of(BayesJob job, Coregionalisation posterior, ParameterTable parameters) =>
        job.Responses.Zip(posterior.Fits, (response, fit) => Of(response, fit, parameters)).SelectMany(warnings => warnings);

    private static IEnumerable<string> Of(Response response, FittedModel fit, ParameterTable parameters)
    {
        Parameter[] sampled = [.. parameters.Of(response).Where(parameter => parameter.IsSampled)];
        string?[] warnings = [Mixing(sampled), .. sampled.Select(Piling), Jitter(fit.Draws)];
        return warnings.OfType<string>().Select(warning => $"{response.Name}: {warning}");
    }

    private static string? Mixing(Parameter[] parameters)
    {
        Parameter[] poor =
        [
            .. parameters.Where(p => !(p.Summary.Rhat <= MaxRhat && Math.Min(p.Summary.EssBulk, p.Summary.EssTail) >= MinEffectiveSize)),
        ];
        return poor.Length == 0
            ? null
            : $"the chains have not mixed well for {Contracts.JobFiles.Spelling.List([.. poor.Select(p => p.Name)])} (R-hat up to {poor.Max(p => p.Summary.Rhat):0.000}, "
                + $"effective sample size down to {Display.Number(Math.Round(poor.Min(p => double.MinNumber(p.Summary.EssBulk, p.Summary.EssTail))))}). Raise 'mcmc.draws' and 'mcmc.warmup'.";
    }

    private static string? Piling(Parameter parameter)
    {
        if (parameter.Prior is not { Key: { } key } prior || double.IsInfinity(prior.Support.High))
        {
            return null;
        }

        foreach (Edge edge in Edges(key, prior))
        {
            double share = (double)parameter.Draws.Count(edge.Slice.Contains) / parameter.Draws.Length;
            if (share > edge.MostShare)
            {
                double bound = edge.Side == "lower" ? prior.Support.Low : prior.Support.High;
                return $"the posterior of {parameter.Name} is piled against the {edge.Side} bound of its prior, {Display.Number(bound)} "
                    + $"({Display.Percent(share)} of the draws are next to it), so the prior is shaping the result. {edge.Remedy}.";
            }
        }

        return null;
    }

    private static Edge[] Edges(string key, MarginalPrior prior)
    {
        (double low, double high) = prior.Support;

        // A slice is piled when it holds a fifth of the draws, and twice what the prior puts there.
        Edge Piled(string side, Interval slice, string remedy) =>
            new(side, slice, Math.Max(0.2, 2 * slice.Width * prior.Density(slice.Middle)), remedy);
        if (key is "variance" or "nugget")
        {
            // A variance has a long tail, which a bound cuts without any pile. If log ξ² is normal with a standard deviation of 0.7,
            // the top fifth of the support holds a twentieth of the draws once the bound cuts off a twelfth of the posterior.
            return
            [
                Piled("lower", new(low, 2 * low), $"Use another family in 'priors.{key}', or rescale the response"),
                new("upper", new(0.8 * high, high), 0.05, $"Widen 'priors.{key}.range', or use the family half-cauchy, which has no bound"),
            ];
        }

        // A twentieth of the support; for φ, on the log scale.
        double ratio = Math.Pow(high / low, 0.05);
        string remedy = $"Widen 'priors.{key}' on that side, or fix the value if you know it";
        return
        [
            Piled("lower", new(low, key == "phi" ? low * ratio : low + prior.Support.Width / 20), remedy),
            Piled("upper", new(key == "phi" ? high / ratio : high - prior.Support.Width / 20, high), remedy),
        ];
    }

    private static string? Jitter(Draws draws)
    {
        double[] jitters = draws.Series(draws.Jitter);
        return jitters.Max() == 0
            ? null
            : $"the correlation matrix was nearly singular in {Display.Percent(jitters.Average(jitter => jitter > 0 ? 1 : 0))} of the draws, "
                + $"so a jitter of up to {Display.Number(jitters.Max())} was added to its diagonal. Set 'nugget: true', or use a rougher family.";
    }

    public static IEnumerable<string> UnstableWeights(BayesJob job, LeaveOneOutStages? leftOut)
    {
        int[] unstable = leftOut is null ? [] : [.. Enumerable.Range(0, job.Data.Count).Where(leftOut.IsUnstable)];
        HashSet<int> unjudged = [.. unstable.Where(place => double.IsInfinity(leftOut!.ParetoK(place)))];
        HashSet<int> needed = [.. unstable.Except(unjudged).Where(place => !leftOut!.CanBeLeftOut(place))];
        HashSet<int> others = [.. unstable.Except(unjudged).Except(needed)];
        if (unjudged.Count > 0)
        {
            yield return $"There are too few distinct draws to judge the leave-one-out weights of {unjudged.Count:N0} rows. "
                + "Raise 'mcmc.draws'.";
        }

        if (job.Data.RowsWhere(needed.Contains) is { } alone)
        {
            yield return $"A coefficient rests on {alone} of {job.Data.Source} alone, as when a level of a factor has one row. "
                + "Such a row cannot be left out, so its leave-one-out prediction is too kind. Merge the level, or remove the row.";
        }

        if (job.Data.RowsWhere(others.Contains) is { } rows)
        {
            yield return $"The fit leans heavily on {rows} of {job.Data.Source}: the leave-one-out weights are unstable there "
                + $"(Pareto k above {LeaveOneOutStages.MostParetoK}), so leave-one-out scores may be too kind. Check those values; "
                + "'validate: {folds: 10}' refits instead of reweighting.";
        }
    }

    /// <summary>The values next to one bound of a prior, and the share of the draws that may lie there without a warning.</summary>
    private sealed record Edge(string Side, Interval Slice, double MostShare, string Remedy);
}
