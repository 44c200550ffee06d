using ActorGeo.Analyses.Ensembles;
using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Geostatistics.Mapping;
using ActorGeo.Analyses.Geostatistics.Modelling;
using ActorGeo.Analyses.Geostatistics.Reporting;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics;

/// <summary>The job kinds <c>variogram</c>, <c>krige</c> and <c>simulate</c>: find a model, validate it, map with it, report.</summary>
internal sealed class ModelledAnalysis : IFittedKind
{
    public const string Family = "krige";

    private readonly ModelledSpec _spec;
    private readonly Survey _survey;
    private readonly Variography _variography;
    private readonly Search _search;
    private readonly KrigingValidation _validation;
    private readonly Destinations? _places;
    private readonly IMapping? _mapping;

    /// <summary>They need no predictions, so they are drawn while those run.</summary>
    private readonly Lazy<VariogramFigures> _figures;
    private Scores[] _scores = [];

    public ModelledAnalysis(JobInputs inputs, ModelledSpec spec, Workspace workspace)
    {
        _survey = new Survey(inputs, spec, workspace);
        _variography = new Variography(_survey, spec);
        _places = spec is MappingSpec mapping ? Destinations.Of(_survey, mapping) : null;
        int classified = Array.FindIndex(spec.Responses, response => response.Classes is not null);
        inputs.Refuse(
            (
                $"responses[{classified}].classes",
                classified >= 0 && _places is null,
                "classes are given at targets, and this job has none. Remove this key, or use 'kind: krige' with 'targets'."
            )
        );

        // A row of a series is easy to predict from the rows before and after it.
        string usual = _survey.Times is null ? "loo" : "stations";
        ValidationSpec validate = spec.Validate ?? new() { Method = spec is KrigeSpec || inputs.IsVariant ? usual : "none" };
        FitPlan fit = _variography.FitPlan;
        string? method = fit.IsNeeded ? fit.Method : null;
        _search = new Search(
            _survey,
            spec,
            _variography.FitPlan,
            isUsed: validate.Method != "none" || (_places is not null && spec is not SimulateSpec { Conditional: false })
        );
        _validation = new KrigingValidation(_survey, spec with { Validate = validate, Fit = method }, _search);
        _mapping =
            _places is null ? null
            : spec is SimulateSpec simulate ? new SimulatedMap(_survey, _search, _places, simulate)
            : new KrigedMap(_survey, _search, _places);
        inputs.Warnings.AddRange((_mapping as KrigedMap)?.Warnings ?? []);
        _figures = new(() => new(_survey, _variography));
        _spec = _variography.Plan.Resolve(spec) with
        {
            Data = _survey.Workspace.Resolve(spec.Data) with { Duplicates = _survey.Duplicates },
            Duplicates = null,
            Crs = _survey.Workspace.System.LocalCentre is null ? _survey.Workspace.System.Code : spec.Crs,
            Fit = method,
            Transform = !fit.IsAverage ? null
            : fit.TriesScales ? "auto"
            : "none",
            Validate = validate,
        };
        _spec = (_spec, _search.Neighbourhood) switch
        {
            (MappingSpec resolved, { IsVecchia: false } local) => resolved with { Neighbours = local.Count },
            (KrigeSpec resolved, { } approximate) => resolved with { Adapt = approximate.Adapts },
            _ => _spec,
        };
    }

    public JobInputs Inputs => _survey.Inputs;

    public FittedSpec Resolved => _spec;

    public IReadOnlyList<Setting> Settings => field ??= [.. Describe()];

    public Cost Cost =>
        new(
            1 + CostOfFit.CpuSeconds + (_mapping?.Cost.CpuSeconds ?? 0),
            120_000_000 + CostOfFit.SharedBytes + (Predicts ? 2 * _search.Bytes : 0) + (_mapping?.Cost.SharedBytes ?? 0),
            CostOfFit.BytesPerThread + (_mapping?.Cost.BytesPerThread ?? 0)
        );

    public Cost CostOfFit =>
        new(
            _variography.Seconds + _validation.Seconds,
            1000L * _survey.Data.Count,
            20_000_000 + _variography.FitPlan.BytesPerThread + (Predicts ? _search.Bytes : 0)
        );

    public Frame Data => _survey.Data;

    public Variables Covariates => _survey.Covariates;

    public IReadOnlyList<FormulaResponse> Responses => _survey.Responses;

    public ValidationPlan Validation => _validation.Plan;

    public SurfaceMap? Surface => _places?.Surface;

    public string? ChosenScales => AverageSection.Scales(_survey.Responses[0], _variography.Models);

    public EnsembleShape EnsembleShape =>
        new(Family, _survey.Entries, 1, IsGlobal: _search.Neighbourhood is null, IsMixture: _variography.FitPlan.IsAverage)
        {
            Simulated = (_spec as SimulateSpec)?.Realisations,
        };

    public Ensemble? Ensemble => Surface is null ? null : new(Surface, Sample);

    private bool Adapts => _search.Neighbourhood is { Adapts: true };

    /// <summary>Once the stages have run: as the map has found it, or else the validation.</summary>
    private Adaptation? Adaptation =>
        !Adapts ? null
        : Surface?.Totals is not null && _mapping is KrigedMap map ? map.Adaptation
        : _validation.Adaptation;

    private bool Predicts => _validation.Plan.IsWanted || (_mapping is not null && _spec is not SimulateSpec { Conditional: false });

    public void Restore(FitContent saved)
    {
        _variography.Fit = Packing.Unpack<VariogramFitData>(saved.Model).ToFit();
        if (saved.Validation is { } verdicts && _search.Neighbourhood is null)
        {
            _validation.Restore(verdicts);
        }
    }

    /// <remarks>A validation from neighbours depends on keys that another job may change.</remarks>
    public FitContent Save() =>
        new(Packing.Pack(VariogramFitData.Of(_variography.Fit!)), _search.Neighbourhood is null ? _validation.Save() : null);

    public IEnumerable<Stage> Fit(ResultFolder results)
    {
        foreach (Stage stage in _variography.Stages())
        {
            yield return stage;
        }

        _variography.Write(results);
        foreach (Stage stage in _validation.Stages(_variography.Models))
        {
            yield return Inputs.IsVariant ? stage : stage with { Meanwhile = () => _ = _figures.Value };
        }

        _validation.Write(results);
        WarnOfJitter(_validation.Jitter);
        foreach (Stage stage in _places?.Map.Scan() ?? [])
        {
            yield return stage;
        }
    }

    public Assessment Conclude(ResultFolder results)
    {
        OrderedDictionary<string, double>[] fitted = [.. _survey.Responses.Select((_, a) => _variography.Scores(a))];
        if (Adaptation is { } shares)
        {
            (fitted[0]["local_variance_share"], fitted[0]["local_direction_share"]) = shares;
        }

        Verdict[][] verdicts = _validation.Verdicts;
        _scores =
        [
            .. _survey.Responses.Select(
                (response, a) => new Scores(response, fitted[a], Validation.Points, verdicts.Select(point => point[a]))
            ),
        ];
        Scores.Write(results, _scores);
        Inputs.Warnings.AddRange(Scores.Warnings(_scores, "Try a nugget, another family or transform, or 'fit: reml'"));
        return new(Assessment.OnDataScale(Validation.Points, Responses, Inputs.IsVariant ? verdicts : []), double.NaN, verdicts);
    }

    public MapWork Prediction(int targets) => new KrigedMap(_survey, _search, _places!).Work(_variography.Models, targets);

    public IEnumerable<Stage> Map(IReadOnlyList<Share> stack, ResultFolder results)
    {
        foreach (Stage stage in _mapping?.Stages(_variography.Models, results) ?? [])
        {
            yield return stage with { Meanwhile = () => _ = _figures.Value };
        }

        WarnOfJitter(_validation.Jitter > 0 ? 0 : _mapping?.Jitter ?? 0);
        foreach (Stage stage in _survey.Outliers.Stages())
        {
            yield return stage;
        }
    }

    public Report Report(ReportAdditions additions) =>
        new ModelledReport(_spec, _survey, _variography, Validation, additions).Build(
            _figures.Value,
            _scores,
            Surface,
            _mapping,
            Adaptation,
            Settings
        );

    private EnsembleSample Sample(int count)
    {
        AveragedModel[] models = _variography.Models;
        var kriging = KrigingData.Of(_survey.Observations, models, _search.Neighbourhood);
        return new(
            Packing.Pack(new KrigingEnsemble(kriging, _survey.Transforms, _spec is not SimulateSpec { Conditional: false })),
            _spec is SimulateSpec
                ? SimulatedMap.MembersOf(models, count)
                : Weighting.Systematic(Array.ConvertAll(models, one => one.Weight), count)
        );
    }

    private void WarnOfJitter(double jitter)
    {
        if (jitter > 0)
        {
            Inputs.Warnings.Insert(
                0,
                $"The observations' covariance matrix was nearly singular, so a jitter of up to {Display.Number(jitter)} of the variance was added to its diagonal. "
                    + "So smooth a model can swing far between the data. Add a nugget, or use a rougher family."
            );
        }
    }

    private IEnumerable<Setting> Describe()
    {
        (JobInputs inputs, FitPlan fit) = (_survey.Inputs, _variography.FitPlan);
        string Of(KrigedResponse response) =>
            $"{response.Spec.Formula}; {response.Count:N0} values"
            + (response.Spec.Mean is double mean ? $"; known mean {Display.Number(mean, 6)}" : "");
        string Realisations(SimulateSpec spec) =>
            string.Join(
                "; ",
                inputs.Mark("realisations", $"{spec.Realisations:N0}"),
                inputs.Mark("conditional", spec.Conditional ? "conditional" : "unconditional"),
                inputs.Mark("keep", $"{spec.Keep:N0} written"),
                inputs.Mark("seed", $"seed {spec.Seed}")
            );
        Setting?[] settings =
        [
            .. inputs.DataSettings(_survey.Workspace, _survey.Data.Count),
            .. _survey.Responses.Select(response => new Setting($"Response {response.Name}", Of(response))),
            new(
                "Rows at one site",
                inputs.Mark(inputs.Document.Has("duplicates") ? "duplicates" : "data.duplicates", _survey.Duplicates ?? "kept")
            ),
            new("Variogram", _variography.Plan.Description),
            new(
                "Model",
                fit.IsAverage ? $"up to {fit.ModelCount}, from {fit.Templates.Length} classes (default)"
                    : fit.IsChoice
                        ? $"chosen from {fit.Templates.Length} by {(fit.IsVecchia ? "their likelihood" : "cross-validation")} (default)"
                    : string.Join(" + ", fit.Templates[0].Structures.Select(structure => structure.Family.Name))
            ),
            new("Fit", fit.IsNeeded ? inputs.Mark("fit", fit.MethodName) : "none: every number is given"),
            fit.TriesScales
                ? new("Transforms", inputs.Mark("transform", "roots and the logarithm are tried, if no value is negative"))
                : null,
            Predicts
                ? new("Predicted from", inputs.Mark(inputs.Document.Has("radius") ? "radius" : "neighbours", _search.Description))
                : null,
            Adapts ? new("Adapts to", inputs.Mark("adapt", "the local variance and direction")) : null,
            _spec is MappingSpec ? new("Targets", _places?.Description ?? "none") : null,
            _spec is SimulateSpec simulation ? new("Realisations", Realisations(simulation)) : null,
            new("Validation", inputs.Mark("validate", _validation.Plan.Method)),
        ];
        return settings.OfType<Setting>();
    }
}
