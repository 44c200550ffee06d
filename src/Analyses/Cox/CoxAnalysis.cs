using ActorGeo.Analyses.Bayes;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns;
using ActorGeo.Analyses.Patterns.Models;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;

namespace ActorGeo.Analyses.Cox;

/// <summary><c>ppm</c> with <c>field: true</c>: a log-Gaussian Cox process, fitted as a <c>bayes</c> job of counts in cells.</summary>
internal sealed class CoxAnalysis : IJobKind
{
    private const int UsualCells = 800;
    private const int MostSide = 256;

    private readonly JobInputs _inputs;
    private readonly JobInputs _inner;
    private readonly IJobKind _fit;
    private readonly byte[] _table;

    public CoxAnalysis(JobInputs inputs, PpmSpec spec)
    {
        _inputs = inputs;
        string[] formulas = ModelJob.Rejoin(spec.Trend);
        Check(spec, formulas);
        var data = new EventData(inputs, spec);
        TrendData own = Covariates.Trends(inputs, "", formulas, spec.Covariates, data.Plane, data.Workspace.Data.System)[0];
        var trend = new Trend(own, data.Window);
        trend.DropUncovered(data);
        _ = data.WithAtLeast(Math.Max(ModelJob.LeastEvents, trend.Names.Count + 1), data.Studies(null));

        double longer = data.Window.Bounds.LongerSide;
        int side = spec.Quadrature ?? (int)Math.Clamp(longer / Math.Sqrt(data.Window.Area / UsualCells), 16, MostSide);
        var cells = new EventCells(data, trend, side);
        _table = cells.ToTable(spec.Per);
        PpmSpec resolved = data.Resolve(spec) with
        {
            Trend = formulas,
            Quadrature = side,
            Targets = spec.Targets ?? new() { Cell = Display.RoundDown(longer / 80) },
            Mcmc = new()
            {
                Chains = spec.Mcmc?.Chains ?? 4,
                Warmup = inputs.Document.Has("mcmc.warmup") ? spec.Mcmc!.Warmup : 400,
                Draws = inputs.Document.Has("mcmc.draws") ? spec.Mcmc!.Draws : 800,
            },
        };
        Resolved = resolved;
        BayesSpec counts = resolved.OfCells();
        _inner = new(Package(counts with { Responses = [counts.Responses[0] with { Unit = data.Plane.IntensityUnit }] }));
        _inner.Warnings.AddRange(inputs.Warnings);
        _fit = new BayesFamily().Open(_inner)!;
        _inner.Warnings.ForEach(inputs.Warn);
        string counted = $"Events: {data.Events.Count:N0}, counted in {cells.Sites.Length:N0} cells of {data.Plane.Length(longer / side)}";
        Description = [counted, .. _fit.Description];
    }

    public JobSpec Resolved { get; }

    public IReadOnlyList<string> Description { get; }

    public Cost Cost => _fit.Cost;

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        File.WriteAllBytes(results.Claim(ResultNames.Cells), _table);
        foreach (Stage stage in _fit.Run(results))
        {
            yield return stage;
        }

        _inner.Warnings.ForEach(_inputs.Warn);
    }

    private void Check(PpmSpec spec, string[] formulas)
    {
        foreach (string key in new[] { "interaction", "cluster", "guan", "smoothing", "r.max" })
        {
            _inputs.Forbid(key, "this does not go with 'field: true'.");
        }

        double[] levels = [0, .. spec.Exceeds ?? []];
        _inputs.Refuse(
            ("by", spec.By is not null, "a field is fitted to one pattern. Select it with 'data.where', and remove this key."),
            ("trend", formulas.Length != 1, "a field takes one trend. Compare several by the elpd_loo of separate jobs."),
            ("quadrature", spec.Quadrature > MostSide, $"a field may have {MostSide} cells along the longer side. Ask for fewer."),
            ("exceeds", levels.Zip(levels.Skip(1)).Any(pair => pair.First >= pair.Second), "give rising intensities above zero."),
            (
                "covariates",
                spec.Covariates?.Keys.Any(name => name is PpmSpec.EventsColumn or PpmSpec.AreaColumn) == true,
                $"'{PpmSpec.EventsColumn}' and '{PpmSpec.AreaColumn}' are columns of the cells. Give the covariate another name."
            )
        );
    }

    /// <summary>The job of the cells, with their table and those of the outer job's files that it names.</summary>
    private JobPackage Package(BayesSpec job)
    {
        string text = JobWriter.ToJson(job);
        string name = $"{_inputs.Package.Name} (as a job of {ResultNames.Cells})";
        var document = new JobDocument(name, text);
        IEnumerable<InputPath> files = document.Files.Where(file => file.Key is not ("data" or "data.file")).Select(file => file.Path);
        string[] wanted = [.. files.SelectMany(file => file.Sidecars.Append(file.Path))];
        Dictionary<string, InputContent> contents = _inputs
            .Package.Contents.Where(file => wanted.Contains(file.Key, StringComparer.OrdinalIgnoreCase))
            .ToDictionary();
        _inputs.Refuse(("field", contents.ContainsKey(ResultNames.Cells), $"the name {ResultNames.Cells} is taken. Rename that file."));
        contents[ResultNames.Cells] = JobPackage.InMemory(_table);
        return new(name, text, contents);
    }
}
