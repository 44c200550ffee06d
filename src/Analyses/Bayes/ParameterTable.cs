using ActorGeo.Analyses.Formulas;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Diagnostics;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes;

/// <param name="IsSampled">Whether it is one of the model's own free parameters, as against fixed or derived from them.</param>
/// <param name="Prior">Null when it is flat, or only implied by other priors.</param>
internal sealed record Parameter(
    Response Response,
    string Name,
    double[] Draws,
    PosteriorSummary Summary,
    bool IsSampled,
    MarginalPrior? Prior
);

/// <param name="Key">Under the response's priors; null when the bounds are natural ones, which the user cannot move.</param>
internal sealed record MarginalPrior(Interval Support, Func<double, double> Density, string? Key)
{
    public static MarginalPrior Uniform(Interval support, string? key) => new(support, _ => 1 / support.Width, key);

    public static MarginalPrior Of(VariancePrior prior, string key) => new(prior.Support, v => Math.Exp(prior.LogDensity(v)), key);
}

/// <summary>Every reported quantity, with its draws and their summary.</summary>
internal sealed class ParameterTable
{
    /// <summary>Starts the name of each parameter of a hurdle's presence.</summary>
    public const string OfPresence = "presence.";

    private readonly PosteriorSummariser _summariser;
    private readonly List<Parameter> _parameters = [];

    public ParameterTable(BayesJob job, Coregionalisation posterior)
    {
        _summariser = new PosteriorSummariser(job.Spec.Mcmc.Chains, job.Spec.Mcmc.Draws);
        foreach ((int j, Response response) in job.Responses.Index())
        {
            AddPart(response, posterior.Fits[j]);
            if (posterior.Fits[j].Presence is { } presence)
            {
                int first = _parameters.Count;
                AddPart(response, presence);
                for (int i = first; i < _parameters.Count; i++)
                {
                    // The job has no key for the prior of this variance.
                    Parameter own = _parameters[i];
                    _parameters[i] = own with
                    {
                        Name = OfPresence + own.Name,
                        Prior = own.Prior is { Key: "variance" } prior ? prior with { Key = null } : own.Prior,
                    };
                }
            }

            if (job.Spec.Joint && job.Responses.Count > 1)
            {
                AddJointForm(job.Responses, j, posterior);
            }
        }
    }

    public IReadOnlyList<Parameter> All => _parameters;

    public IEnumerable<Parameter> Of(Response response) => _parameters.Where(parameter => parameter.Response == response);

    private void AddPart(Response response, FittedModel fit)
    {
        AddCoefficients(response, fit.Draws);
        AddCovariance(response, fit);
        foreach ((int k, PenalisedTerm term) in response.Design.Penalised.Index())
        {
            Add(response, $"sd[{term.Name}]", fit.Draws.Series(d => fit.Draws.Extras(d)[k]), sampled: true);
        }

        if (response.Observed.Distribution.HasDispersion)
        {
            Add(response, "dispersion", fit.Draws.Series(d => fit.Draws.Extras(d)[^1]), sampled: true);
        }
    }

    private void AddCoefficients(Response response, Draws draws)
    {
        double[][] fitted = [.. Enumerable.Range(0, draws.Coefficients).Select(c => draws.Series(d => draws.Beta(d)[c]))];
        double[][] shown = [.. response.Design.InUserUnits(fitted), .. fitted[response.Model.Covariates..]];
        IReadOnlyList<string> names = response.CoefficientNames;
        for (int c = 0; c < shown.Length; c++)
        {
            // A smooth's coefficients mean nothing one by one, and a group's are not the model's own parameters.
            TermKind kind = response.Design.Penalised.LastOrDefault(term => term.First <= c)?.Term.Kind ?? TermKind.Fixed;
            if (kind != TermKind.Smooth)
            {
                Add(response, names[c], shown[c], sampled: kind == TermKind.Fixed);
            }
        }
    }

    private void AddCovariance(Response response, FittedModel fit)
    {
        Priors priors = fit.Model.Priors;
        Draws draws = fit.Draws;
        bool separate = priors.NuggetVariance is not null;
        var variance = MarginalPrior.Of(priors.Variance, "variance");
        Add(response, "phi", draws.Series(d => draws.Correlation(d).Phi), true, new(priors.Phi, priors.PhiDensity, "phi"));
        if (fit.Model.Family.Shape is { } shape)
        {
            Add(response, shape.Name, draws.Series(d => draws.Correlation(d).Shape), true, MarginalPrior.Uniform(priors.Shape, shape.Name));
        }

        Add(
            response,
            "kappa",
            draws.Series(d => draws.Correlation(d).Kappa),
            !separate,
            separate ? null : MarginalPrior.Uniform(new(0, 1), null)
        );
        Add(response, "xi2", draws.Series(draws.Xi2), !separate, separate ? null : variance);
        Add(response, "sigma2", SpatialVariances(draws), separate, separate ? variance : null);
        Add(
            response,
            "tau2",
            draws.Series(d => draws.Xi2(d) * draws.Correlation(d).Kappa),
            separate,
            separate ? MarginalPrior.Of(priors.NuggetVariance!, "nugget") : null
        );
        Add(response, "effective_range", EffectiveRanges.Of(fit));
        if (priors.Psi is { } psi)
        {
            Add(response, "psi", draws.Series(d => draws.Correlation(d).Psi), true, new(psi, priors.PsiDensity, "psi"));
            Add(response, "lambda", draws.Series(d => draws.Correlation(d).Lambda), true, MarginalPrior.Uniform(new(0, 1), null));
        }

        if (priors.IsAnisotropic)
        {
            // An axis repeats every 180°, so each draw is taken within 90° of the centre.
            double centre = draws.Centre().Azimuth;
            double Near(double azimuth) => azimuth - 180 * Math.Round((azimuth - centre) / 180);
            Add(response, "azimuth", draws.Series(d => Near(draws.Correlation(d).Azimuth)), true);
            Add(response, "ratio", draws.Series(d => draws.Correlation(d).Ratio), true, new(new(0, 1), Priors.RatioDensity, null));
        }
    }

    private void AddJointForm(IReadOnlyList<Response> responses, int j, Coregionalisation posterior)
    {
        Response response = responses[j];
        foreach (string term in responses.Take(j + 1).SelectMany(earlier => earlier.Design.Names).Distinct())
        {
            double[] marginal = new double[posterior.DrawCount];
            double[] Own(Response part) =>
                part.Design.Names.Contains(term) ? Of(part).First(p => p.Name == term).Draws : new double[marginal.Length];
            posterior.Combine(j, [.. responses.Take(j + 1).Select(Own)], marginal);
            Add(response, $"marginal[{term}]", marginal);
        }

        double[][] spatial = [.. posterior.Fits.Select(fit => SpatialVariances(fit.Draws))];
        double[][] total = [.. posterior.Fits.Select(fit => fit.Draws.Series(fit.Draws.Xi2))];
        for (int k = 0; k <= j; k++)
        {
            Add(response, $"coregionalisation[{responses[k].Name}]", posterior.Covariance(j, k, spatial));
        }

        for (int k = 0; k < j; k++)
        {
            foreach ((string name, double[][] variances) in new[] { ("total", total), ("spatial", spatial) })
            {
                double[] cross = posterior.Covariance(j, k, variances);
                double[] own = posterior.Covariance(j, j, variances);
                double[] other = posterior.Covariance(k, k, variances);
                Add(
                    response,
                    $"{name}_correlation[{responses[k].Name}]",
                    [.. cross.Select((value, d) => value / Math.Sqrt(own[d] * other[d]))]
                );
            }
        }
    }

    private static double[] SpatialVariances(Draws draws) => draws.Series(d => draws.Xi2(d) * (1 - draws.Correlation(d).Kappa));

    private void Add(Response response, string name, double[] draws, bool sampled = false, MarginalPrior? prior = null)
    {
        // Several quantities coincide, such as σ² and ξ² without a nugget.
        PosteriorSummary summary = _parameters.Find(known => known.Draws.SequenceEqual(draws))?.Summary ?? _summariser.Summarise(draws);
        _parameters.Add(new Parameter(response, name, draws, summary, sampled && !summary.IsFixed, prior));
    }
}
