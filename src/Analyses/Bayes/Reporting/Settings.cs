using ActorGeo.Analyses.Bayes.Latent;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Validation;
using ActorGeo.Reports;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Latent;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Bayes.Reporting;

/// <summary>What a job reads and does, in words, with each default marked. The report and <c>actorgeo check</c> both show it.</summary>
internal static class Settings
{
    public static IEnumerable<Setting> Of(BayesJob job, ValidationPlan validation)
    {
        string Mark(string key, object value) => job.Inputs.Mark(key, value);
        foreach (Setting setting in job.Inputs.DataSettings(job.Workspace, job.Data.Count))
        {
            yield return setting;
        }

        yield return new("Targets", job.Surface?.Map.Description ?? "none");
        if (job.Responses.Count > 1)
        {
            yield return new(
                "Responses",
                job.Spec.Separable
                    ? "separable: coregionalised, with one correlation function"
                    : Mark("joint", job.Spec.Joint ? "coregionalised, each given those before it" : "independent")
            );
        }

        foreach (Response response in job.Responses)
        {
            (Priors priors, string key) = (response.Model.Priors, response.Key);
            string family = job.Inputs.Document.Has("family")
                ? response.Model.Family.Name
                : Mark($"{key}.family", response.Model.Family.Name);
            yield return new(
                $"Model of {response.Name}",
                $"{response.Spec.Formula}; {Observing(response)}{family}; "
                    + $"{Mark($"{key}.nugget", priors.Nugget ? "with a nugget" : "no nugget")}"
            );
            string?[] described =
            [
                Mark($"{key}.priors.phi", Uniform("φ", priors.Phi, priors.LogUniformPhi ? "log-uniform" : "U")),
                response.Model.Family.Shape is { } shape
                    ? Mark($"{key}.priors.{shape.Name}", Uniform(shape.Name == "nu" ? "ν" : shape.Name, priors.Shape))
                    : null,
                Mark($"{key}.priors.variance", priors.Variance.Describe(priors.NuggetVariance is null ? "ξ" : "σ")),
                priors.NuggetVariance?.Describe("τ") ?? (priors.Nugget ? "κ ~ U(0, 1)" : null),
                Anisotropy(priors),
                priors.Psi is { } psi ? Mark($"{key}.priors.psi", Uniform("ψ", psi, priors.LogUniformPsi ? "log-uniform" : "U")) : null,
                priors.Psi is null ? null : "λ ~ U(0, 1)",
                response.Design.Penalised.Count > 0
                    ? $"the sd of each smooth or group exponential, with mean {Display.Number(LatentPart.ScaleOf(response.Data))}"
                    : null,
                response.Observed.Distribution.HasDispersion
                    ? $"log dispersion ~ N({LatentModel.LogDispersionMean}, {LatentModel.LogDispersionSd}²)"
                    : null,
                "flat on the coefficients",
            ];
            yield return new($"Priors of {response.Name}", string.Join("; ", described.OfType<string>()));
        }

        string algebra = job.Neighbours == 0 ? "exact" : $"Vecchia's approximation with {job.Neighbours} neighbours";
        yield return new("Algebra", Mark("vecchia", algebra));
        (int chains, int warmup, int draws) = (job.Spec.Mcmc.Chains, job.Spec.Mcmc.Warmup, job.Spec.Mcmc.Draws);
        yield return new(
            "Sampling",
            string.Join(
                "; ",
                Mark("mcmc.chains", $"{chains} chains"),
                Mark("mcmc.warmup", $"{warmup:N0} of warm-up"),
                Mark("mcmc.draws", $"{draws:N0} draws each"),
                Mark("seed", $"seed {job.Spec.Seed}")
            )
        );
        yield return new(
            "Prediction",
            Mark(
                "all_draws",
                job.IsLatent ? "from the draws whose fields are kept"
                : job.Spec.AllDraws ? "from all the draws"
                : "from a few weighted draws, where that saves time; their error is measured"
            )
        );
        if (job.WhatIf is { } whatIf)
        {
            yield return new("What if", whatIf.Description);
        }

        yield return new("Validation", Mark("validate", validation.Method));
    }

    private static string Observing(Response response)
    {
        Observed observed = response.Observed;
        string size = observed.SizeColumn is { } column ? $", with the {observed.Distribution.SizeKey.Replace('_', ' ')} in {column}" : "";
        int censored = Enumerable.Range(0, response.Rows.Count).Count(place => observed.Side(response.Rows, place) != 0);
        return observed.IsLatent
            ? $"{response.Spec.Distribution ?? "normal"}{size}{(observed.IsCensored ? $", censored in {censored:N0} rows" : "")}; "
            : "";
    }

    private static string? Anisotropy(Priors priors) =>
        priors.IsAnisotropic
            ? (double.IsNaN(priors.Azimuth) ? "azimuth ~ U(0°, 180°)" : $"azimuth = {Display.Number(priors.Azimuth)}°")
                + (double.IsNaN(priors.Ratio) ? "; −log ratio ~ Rayleigh(0.6)" : $"; ratio = {Display.Number(priors.Ratio)}")
            : null;

    private static string Uniform(string symbol, Interval prior, string family = "U") =>
        prior.IsPoint
            ? $"{symbol} = {Display.Number(prior.Low)}"
            : $"{symbol} ~ {family}({Display.Number(prior.Low)}, {Display.Number(prior.High)})";
}
