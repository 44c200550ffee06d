using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>Which models a job fits, and by what method.</summary>
internal sealed class FitPlan
{
    /// <summary>The exact likelihood costs the cube of the observations at every trial.</summary>
    private const int MostLikelihood = 4000;

    private static readonly Dictionary<string, string> Names = new()
    {
        ["wls"] = "least squares with weights N / h²",
        ["cressie"] = "least squares with weights N / γ²",
        ["ols"] = "ordinary least squares",
        ["gls"] = "generalised least squares",
        ["ml"] = "maximum likelihood",
        ["reml"] = "restricted maximum likelihood",
        ["balanced"] = "a likelihood whose terms are balanced between short and long distances",
        ["average"] = "an average over models, weighted by their restricted likelihoods",
    };

    public FitPlan(Survey survey, ModelledSpec spec, VariogramPlan variograms)
    {
        JobInputs inputs = survey.Inputs;
        int count = survey.Responses[0].Count;
        IsChoice = survey.Template is null;
        IsNeeded = survey.Template is not { FreeCount: 0 };
        bool hasTimes = survey.Times is not null;
        bool suitsVecchia = survey.Responses.Length == 1 && survey.Template?.IsBounded != false;
        bool isLarge = suitsVecchia && (spec.Vecchia is not null || (IsChoice && (count > Search.MostGlobal || hasTimes)));
        bool canAverage = IsChoice && suitsVecchia && !isLarge && spec is not KrigeSpec { Adapt: true };
        Method = spec.Fit
            ?? (
                canAverage && spec is MappingSpec ? "average"
                : !isLarge ? "wls"
                : IsChoice && !hasTimes ? "balanced"
                : "ml"
            );
        Neighbours = suitsVecchia ? spec.Vecchia ?? ConditioningSets.UsualNeighbours : null;
        IsVecchia =
            suitsVecchia
            && IsNeeded
            && IsLikelihood
            && (spec.Vecchia is not null || IsBalanced || count > MostLikelihood || (hasTimes && IsChoice));
        string? needsSill =
            survey.Responses.Any(response => response.Spec.Mean is not null) ? "a known 'mean'"
            : spec is SimulateSpec { Conditional: false } ? "'conditional: false'"
            : Method is "ml" or "balanced" ? $"'fit: {Method}' (though 'reml' does not)"
            : null;
        bool canTransform =
            IsAverage
            && survey.Responses[0] is { Formula.Transform.IsLinear: true, Spec.Mean: null }
            && spec is not (MappingSpec { Block: not null } or SimulateSpec { Conditional: false });
        TriesScales = canTransform && spec.Transform != "none";
        Templates =
            survey.Template is { } given ? [given]
            : survey.Times is { } times ? ModelChoice.InSpaceAndTime(survey.Responses.Length, times.Ranges)
            : IsAverage ? [.. ModelClass.All.Select(one => one.Template)]
            : IsVecchia ? ModelChoice.LargeCandidates()
            : ModelChoice.Candidates(survey.Responses.Length, unbounded: needsSill is null);
        Templates = survey.IsOnSphere ? Array.FindAll(Templates, ModelChoice.SuitsSphere) : Templates;
        long bins = variograms.Bins.Count * Math.Max(variograms.Directions.Length, IsChoice ? VariogramPlan.Compass.Length : 1);
        inputs.Refuse(
            (
                "fit",
                IsAverage && !canAverage,
                $"an average takes one response of at most {Search.MostGlobal:N0} values, and no 'model', 'vecchia' or 'adapt'. "
                    + "Remove this key, or those."
            ),
            (
                "transform",
                spec.Transform is not null && (!IsAverage || (spec.Transform == "auto" && !canTransform)),
                "scales are tried by an average over models alone, for a response with no transform or known mean, at points or "
                    + "cells. Remove this key."
            ),
            (
                "vecchia",
                spec.Vecchia is not null && !suitsVecchia,
                "the approximation takes one response, and a model with a sill. Remove this key, and use 'neighbours'."
            ),
            (
                "fit",
                !IsNeeded && spec.Fit is not null,
                "every number of the model is given, so nothing is fitted. Remove this key, or a number."
            ),
            (
                "model",
                needsSill is not null && survey.Template?.IsBounded == false,
                $"{needsSill} needs a model with a sill, which 'linear' and 'power' lack. Use another family."
            ),
            (
                "fit",
                survey.Responses.Length > 1 && (IsLikelihood || Method == "gls"),
                "several responses are fitted by Goulard and Voltz's algorithm. Use wls, cressie or ols."
            ),
            (
                "fit",
                IsNeeded && IsLikelihood && !IsVecchia && count > MostLikelihood,
                $"without a sill, the limit of '{Method}' is {MostLikelihood:N0} observations, and there are {count:N0}. Use wls, or another family."
            ),
            (
                "fit",
                Method == "gls" && variograms.Estimator is "robust" or "kernel",
                "'gls' knows the covariance of the classical estimator only. Use that estimator, or 'cressie'."
            ),
            (
                "fit",
                Method == "gls" && bins * count * count > BinCovariance.MostValues,
                $"with {bins} bins in all, the limit of 'gls' is {Math.Floor(Math.Sqrt((double)BinCovariance.MostValues / bins)):N0} observations, and there are {count:N0}. Use fewer bins, 'cressie' or 'reml'."
            )
        );

        foreach ((int a, int b) in survey.Pairs.Where(pair => IsNeeded && pair.A != pair.B && survey.Shared(pair.A, pair.B).Length < 3))
        {
            throw new InputException(
                $"{survey.Data.Source}: fewer than three rows hold both {survey.Responses[a].Name} and {survey.Responses[b].Name}, so no cross-variogram can be fitted. "
                    + "Give the whole 'model'; or, if they stand in separate rows at the same sites, set 'duplicates: average'."
            );
        }

        Averaging = IsAverage ? new(survey, TriesScales) : null;
        Seconds =
            !IsNeeded ? 0
            : Averaging is not null ? Averaging.Seconds
            : IsVecchia ? VecchiaFitting.Seconds(count, Neighbours!.Value, Templates)
            : Templates.Length * (0.05 + (Method == "gls" ? 3e-10 * Math.Pow(count, 3) : 0))
                + (IsLikelihood ? Templates.Sum(t => 40 * t.FreeCount) * Stretches(count).Length * Search.FactorisationSeconds(count) : 0);
        BytesPerThread =
            Method == "gls" ? 10 * bins * count * count
            : IsNeeded && IsLikelihood && !IsVecchia ? 8L * count * count
            : 0;
    }

    public string Method { get; }

    public string MethodName => Names[Method] + (IsVecchia ? $", in Vecchia's approximation with {Neighbours} neighbours" : "");

    /// <summary>The neighbours of Vecchia's approximation, wherever the job uses it; null if it cannot.</summary>
    public int? Neighbours { get; }

    /// <summary>Whether the likelihood is approximated.</summary>
    public bool IsVecchia { get; }

    public bool IsNeeded { get; }

    /// <summary>Whether the job gives no model, so that several are compared.</summary>
    public bool IsChoice { get; }

    public bool IsLikelihood => Method is "ml" or "reml" or "balanced";

    public bool IsAverage => Method == "average";

    /// <summary>Null unless the job averages over models.</summary>
    public ModelAveraging? Averaging { get; }

    /// <summary>Whether that average also tries transforms.</summary>
    public bool TriesScales { get; }

    /// <summary>The most models that predict.</summary>
    public int ModelCount => Averaging?.ModelCount ?? 1;

    public bool IsBalanced => Method == "balanced";

    public CovarianceModel[] Templates { get; }

    public double Seconds { get; }

    public long BytesPerThread { get; }

    /// <summary>The multiples of the least-squares ranges from which the likelihood is climbed.</summary>
    public double[] Stretches(int observations) =>
        IsChoice ? [1, 0.4]
        : observations > 600 ? [1, 0.4, 2.5]
        : [1, 0.25, 0.6, 1.6, 4];
}
