using ActorGeo.Analyses.Geostatistics.Mapping;
using ActorGeo.Analyses.Geostatistics.Modelling;
using ActorGeo.Analyses.Geostatistics.Reporting;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics;

/// <summary>The job kinds <c>variogram</c>, <c>krige</c> and <c>simulate</c>: find a model, validate it, map with it, report.</summary>
internal sealed class ModelledAnalysis : IJobKind
{
    private readonly ModelledSpec _spec;
    private readonly Survey _survey;
    private readonly Variography _variography;
    private readonly Search _search;
    private readonly KrigingValidation _validation;
    private readonly Destinations? _places;
    private readonly IMapping? _mapping;

    public ModelledAnalysis(JobInputs inputs, ModelledSpec spec)
    {
        _survey = new Survey(inputs, spec);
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

        ValidationSpec validate = spec.Validate ?? new() { Method = spec is KrigeSpec ? "loo" : "none" };
        _search = new Search(
            _survey,
            spec,
            _variography.FitPlan,
            isUsed: validate.Method != "none" || (_places is not null && spec is not SimulateSpec { Conditional: false })
        );
        _validation = new KrigingValidation(_survey, validate, _search, spec.Seed);
        _mapping =
            _places is null ? null
            : spec is SimulateSpec simulate ? new SimulatedMap(_survey, _search, _places, simulate)
            : new KrigedMap(_survey, _search, _places);
        _spec = _variography.Plan.Resolve(spec) with
        {
            Data = _survey.Workspace.Resolve(spec.Data) with { Duplicates = _survey.Duplicates },
            Duplicates = null,
            Crs = _survey.Workspace.System.LocalCentre is null ? _survey.Workspace.System.Code : spec.Crs,
            Fit = _variography.FitPlan.IsNeeded ? _variography.FitPlan.Method : null,
            Validate = validate,
        };
        _spec = (_spec, _search.Neighbourhood) switch
        {
            (MappingSpec resolved, { IsVecchia: false } local) => resolved with { Neighbours = local.Count },
            (KrigeSpec resolved, { } approximate) => resolved with { Adapt = approximate.Adapts },
            _ => _spec,
        };
    }

    public JobSpec Resolved => _spec;

    public IReadOnlyList<string> Description => [.. Settings().Select(setting => setting.ToString())];

    public Cost Cost =>
        new(
            1 + _variography.Seconds + _validation.Seconds + (_mapping?.Cost.CpuSeconds ?? 0),
            120_000_000 + 1000L * _survey.Data.Count + (Predicts ? 2 * _search.Bytes : 0) + (_mapping?.Cost.SharedBytes ?? 0),
            20_000_000 + _variography.FitPlan.BytesPerThread + (Predicts ? _search.Bytes : 0) + (_mapping?.Cost.BytesPerThread ?? 0)
        );

    private bool Adapts => _search.Neighbourhood is { Adapts: true };

    /// <summary>Once the stages have run.</summary>
    private Adaptation? Adaptation => Adapts ? (_mapping as KrigedMap)?.Adaptation ?? _validation.Adaptation : null;

    private bool Predicts => _validation.Plan.IsWanted || (_mapping is not null && _spec is not SimulateSpec { Conditional: false });

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        foreach (Stage stage in _variography.Stages(results))
        {
            yield return stage;
        }

        CovarianceModel model = _variography.Chosen.Model;
        var figures = new Lazy<VariogramFigures>(() => new(_survey, _variography));
        foreach (Stage stage in _validation.Stages(model, results).Concat(MapStages(model, results)))
        {
            yield return stage with
            {
                Meanwhile = () => _ = figures.Value,
            };
        }

        foreach (Stage stage in _survey.Outliers.Stages())
        {
            yield return stage;
        }

        OrderedDictionary<string, double>[] fitted = [.. _survey.Responses.Select((_, a) => _variography.Scores(a))];
        if (Adaptation is { } shares)
        {
            (fitted[0]["local_variance_share"], fitted[0]["local_direction_share"]) = shares;
        }

        Scores[] scores = [.. _survey.Responses.Select((response, a) => new Scores(response, fitted[a], _validation.Points(a)))];
        Scores.Write(results, scores);
        _survey.Inputs.Warnings.AddRange(Scores.Warnings(scores, "Try a nugget, another family or transform, or 'fit: reml'"));
        if (Math.Max(_validation.Jitter, _mapping?.Jitter ?? 0) is > 0 and double jitter)
        {
            _survey.Inputs.Warnings.Insert(
                0,
                $"The observations' covariance matrix was nearly singular, so a jitter of up to {Display.Number(jitter)} of the variance was added to its diagonal. "
                    + "So smooth a model can swing far between the data. Add a nugget, or use a rougher family."
            );
        }

        results.Write(Build(figures.Value, scores, _places?.Surface), _survey.Inputs.Warnings);
    }

    private IEnumerable<Stage> MapStages(CovarianceModel model, ResultFolder results)
    {
        foreach (Stage stage in _places?.Map.Scan() ?? [])
        {
            yield return stage;
        }

        foreach (Stage stage in _mapping?.Stages(model, results) ?? [])
        {
            yield return stage;
        }
    }

    /// <summary>The report: the answer, then how far to trust it, then how it was made.</summary>
    private Report Build(VariogramFigures figures, Scores[] scores, SurfaceMap? output)
    {
        string names = Display.Series([.. _survey.Responses.Select(response => response.Name)]);
        (string title, string method) = _spec switch
        {
            KrigeSpec => ($"Kriging of {names}", KrigingName()),
            SimulateSpec simulate => (
                $"Simulation of {names}",
                $"{(simulate.Conditional ? "Conditional" : "Unconditional")} Gaussian simulation"
            ),
            _ => ($"The variogram of {names}", "A variogram model"),
        };
        var report = new Report(
            _spec.Title ?? title,
            $"{method}, from {_survey.Data.Count:N0} rows of {Path.GetFileName(_survey.Data.Source)}. Made by ActorGeo {Product.Version}."
        );
        var sections = new ModelSections(_survey, _variography, figures, report, Adaptation);
        if (output is not null)
        {
            new MapSections(output, report).Write();
            _mapping!.Show(report);
        }
        else
        {
            sections.WriteModel();
        }

        if (_validation.Plan.IsWanted)
        {
            ScoreSection.Write(report, _validation.Plan, scores);
            report.Note(
                "The variogram model is held fixed, so a model that was fitted to these same rows looks a little better than it is."
            );
        }

        if (output is not null)
        {
            sections.WriteModel();
        }

        sections.WriteDiagnostics();
        report.Method(
            "Each response is taken to be a trend plus a random field. The empirical variograms are those of the trend's least-squares residuals. "
                + (
                    _mapping is null
                        ? ""
                        : $"{_mapping.Method} The uncertainty includes that of an estimated trend, but takes the variogram model as known; 'kind: bayes' does not."
                ),
            Settings(),
            _spec
        );
        return report;
    }

    private string KrigingName() =>
        (
            _survey.Responses.All(response => response.Spec.Mean is not null) ? "Simple"
            : _survey.Responses.Any(response => response.Formula.Terms.Count > 0) ? "Universal"
            : "Ordinary"
        ) + (_survey.Responses.Length > 1 ? " cokriging" : " kriging");

    private IEnumerable<Setting> Settings()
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
                fit.IsChoice
                    ? $"chosen from {fit.Templates.Length} by {(fit.IsVecchia ? "their likelihood" : "cross-validation")} (default)"
                    : string.Join(" + ", fit.Templates[0].Structures.Select(structure => structure.Family.Name))
            ),
            new("Fit", fit.IsNeeded ? inputs.Mark("fit", fit.MethodName) : "none: every number is given"),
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
