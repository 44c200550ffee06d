using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Reports;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes;

/// <summary>What can be wrong with a fit, and what to change.</summary>
internal static class FitWarnings
{
    /// <summary>The limits that Vehtari et al. (2021, 2024) recommend.</summary>
    private const double MaxRhat = 1.01,
        MinEffectiveSize = 400,
        MaxParetoK = 0.7;

    public static IEnumerable<string> Of(
        BayesJob job,
        Coregionalisation posterior,
        ParameterTable parameters,
        BayesValidation validation
    ) =>
        job
            .Responses.SelectMany(
                (response, j) =>
                    (
                        (IEnumerable<string?>)
                            [
                                Mixing([.. parameters.Of(response).Where(parameter => parameter.IsSampled)]),
                                .. parameters.Of(response).Select(Piling),
                                Jitter(posterior.Fits[j].Draws),
                                response.Formula.Transform.Power < 0 && job.Targets is not null
                                    ? "under a negative Box-Cox power the predictive has no mean or sd on the data's scale, so they are left empty. Use the quantiles."
                                    : null,
                            ]
                    )
                        .OfType<string>()
                        .Select(warning => $"{response.Name}: {warning}")
            )
            .Concat(UnstableWeights(job, validation.LeftOut));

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

    /// <summary>
    /// A posterior is piled against a bound when its outermost slice holds a fifth of the draws, and twice what the prior puts
    /// there.
    /// </summary>
    private static string? Piling(Parameter parameter)
    {
        if (!parameter.IsSampled || parameter.Prior is not { Key: { } key } prior || double.IsInfinity(prior.Support.High))
        {
            return null;
        }

        // A twentieth of the support; for φ on the log scale, and for a variance's floor a factor of two.
        (double low, double high) = prior.Support;
        bool isVariance = key is "variance" or "nugget";
        double ratio = Math.Pow(high / low, 0.05);
        (string Side, Interval Slice)[] ends =
        [
            (
                "lower",
                new(
                    low,
                    key == "phi" ? low * ratio
                        : isVariance ? 2 * low
                        : low + prior.Support.Width / 20
                )
            ),
            ("upper", new(key == "phi" ? high / ratio : high - prior.Support.Width / (isVariance ? 10 : 20), high)),
        ];
        foreach ((string side, Interval slice) in ends)
        {
            double share = (double)parameter.Draws.Count(slice.Contains) / parameter.Draws.Length;
            if (share > Math.Max(0.2, 2 * slice.Width * prior.Density(slice.Middle)))
            {
                string remedy =
                    !isVariance ? $"Widen 'priors.{key}' on that side, or fix the value if you know it"
                    : side == "upper" ? $"Widen 'priors.{key}.range'"
                    : $"Use another family in 'priors.{key}', or rescale the response";
                return $"the posterior of {parameter.Name} is piled against the {side} bound of its prior, {Display.Number(side == "lower" ? low : high)} "
                    + $"({Display.Percent(share)} of the draws are next to it), so the prior is shaping the result. {remedy}.";
            }
        }

        return null;
    }

    private static string? Jitter(Draws draws)
    {
        double[] jitters = draws.Series(draws.Jitter);
        return jitters.Max() == 0
            ? null
            : $"the correlation matrix was nearly singular in {Display.Percent(jitters.Average(jitter => jitter > 0 ? 1 : 0))} of the draws, "
                + $"so a jitter of up to {Display.Number(jitters.Max())} was added to its diagonal. Set 'nugget: true', or use a rougher family.";
    }

    private static string[] UnstableWeights(BayesJob job, Verdict[][] stations) =>
        stations.Length > 0 && job.Data.RowsWhere(place => stations[place].Any(verdict => verdict.ParetoK > MaxParetoK)) is { } rows
            ?
            [
                $"The fit leans heavily on {rows} of {job.Data.Source}: the leave-one-out weights are unstable there (Pareto k above {MaxParetoK}), "
                    + "so leave-one-out scores may be too kind. Check those values; 'validate: {folds: 10}' refits instead of reweighting.",
            ]
            : [];
}
