using ActorGeo.Analyses.Ensembles;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Fits;

/// <summary>One model of a job kind that fits and then maps. A <see cref="FittedAnalysis"/> calls its steps.</summary>
internal interface IFittedKind
{
    JobInputs Inputs { get; }

    /// <summary>The job with its defaults filled in.</summary>
    FittedSpec Resolved { get; }

    IReadOnlyList<Setting> Settings { get; }

    /// <summary>Of the fit, its validation and the map.</summary>
    Cost Cost { get; }

    /// <summary>Of the fit and its validation alone.</summary>
    Cost CostOfFit { get; }

    /// <summary>The observations that are used.</summary>
    Frame Data { get; }

    Variables Covariates { get; }

    IReadOnlyList<FormulaResponse> Responses { get; }

    ValidationPlan Validation { get; }

    /// <summary>Null when the job has no targets.</summary>
    SurfaceMap? Surface { get; }

    EnsembleShape EnsembleShape { get; }

    /// <summary>The weights of the scales that the fit has chosen, in words; null if it keeps to the formula's.</summary>
    string? ChosenScales => null;

    /// <summary>Takes the fit of an earlier job in place of its own, and its validation too if that is given.</summary>
    void Restore(FitContent saved);

    /// <summary>Fits and validates.</summary>
    /// <param name="results">Where this model's own tables go.</param>
    IEnumerable<Stage> Fit(ResultFolder results);

    /// <summary>Writes the rest of those tables, and adds the fit's warnings. It follows <see cref="Fit"/>.</summary>
    Assessment Conclude(ResultFolder results);

    FitContent Save();

    /// <summary>How it would predict so many of its targets.</summary>
    MapWork Prediction(int targets);

    /// <summary>Makes the maps, if the job has targets, and whatever else only the mapped model needs.</summary>
    /// <param name="stack">The models whose mixture is mapped, with this one first.</param>
    IEnumerable<Stage> Map(IReadOnlyList<Share> stack, ResultFolder results);

    /// <summary>Null when the job has no targets.</summary>
    Ensemble? Ensemble { get; }

    Report Report(ReportAdditions additions);
}

/// <summary>A model, and its weight in a mixture.</summary>
internal sealed record Share(IFittedKind Model, double Weight);

/// <summary>
/// A fit and its validation, in the layouts of their job kind. Saved fits hold those layouts, so they only ever gain keys.
/// </summary>
/// <param name="Validation">Null if there is none to keep.</param>
internal sealed record FitContent(byte[] Model, byte[]? Validation);

/// <summary>What a model is compared by. All of it is on the data's scale, or can be put there.</summary>
/// <param name="LogDensities">By row, the log predictive density of all its responses.</param>
/// <param name="Dic">Summed over the responses; NaN for a kind that has none.</param>
/// <param name="Verdicts">For each point of the validation, each response.</param>
internal sealed record Assessment(Dictionary<int, double> LogDensities, double Dic, Verdict[][] Verdicts)
{
    /// <summary>Each row's sum of log p(z) + log dz/dy over the responses that it has.</summary>
    /// <param name="verdicts">For each of the points, each response.</param>
    public static Dictionary<int, double> OnDataScale(Frame points, IReadOnlyList<FormulaResponse> responses, Verdict[][] verdicts)
    {
        double Term(int place, int j) =>
            double.IsNaN(points.Numbers[responses[j].Name][place])
                ? 0
                : verdicts[place][j].LogDensity + responses[j].LogSlope(points, place);
        return Enumerable
            .Range(0, verdicts.Length)
            .ToDictionary(place => points.Rows[place], place => responses.Select((_, j) => Term(place, j)).Sum());
    }
}

/// <summary>What a job adds to the report of the model that it maps.</summary>
/// <param name="Job">The whole job, with its defaults filled in.</param>
internal sealed record ReportAdditions(Action<Report> First, Action<Report> AfterMaps, IReadOnlyList<Setting> Settings, JobSpec Job);
