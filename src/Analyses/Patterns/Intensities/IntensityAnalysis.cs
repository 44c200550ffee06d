using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>The job kind <c>intensity</c>: choose a bandwidth, smooth, and bootstrap or relabel the map.</summary>
internal sealed class IntensityAnalysis : IJobKind
{
    private const int LeastBands = 39,
        UsualBands = 199;

    private readonly IntensitySpec _spec;
    private readonly EventData _data;
    private readonly Study[] _studies;
    private readonly TimeSlices? _slices;
    private readonly RiskMaps? _risks;

    /// <summary>The studies; with times, each at each of them.</summary>
    private readonly Study[] _maps;
    private readonly BandwidthSearch _search;
    private readonly IntensityRow _row;
    private readonly MapTargets _targets;

    public IntensityAnalysis(JobInputs inputs, IntensitySpec spec)
    {
        _data = new EventData(inputs, spec, ("by", spec.By), ("relative_risk", spec.RelativeRisk?.Column));
        _risks = spec.RelativeRisk is { } risk ? new(_data, spec, risk) : null;
        _studies = _risks is null
            ? _data.WithAtLeast(2, _data.Studies(spec.By))
            : [.. _risks.Studies.Select(study => new Study(study.Labels, study.Name, study.Events, new(study.Events.Sites)))];
        _slices = _data.Times is { } times ? new(_data, times, _studies, spec) : null;
        _maps = _slices?.Maps ?? _studies;
        _search = new BandwidthSearch(_data, _studies, "bandwidth", spec.Bandwidth, spec.Kernel);
        _row = new IntensityRow(_maps.Length, spec.Bands ?? (spec.Exceeds is null ? 0 : UsualBands), spec.Exceeds ?? []);
        if (Bands < LeastBands && (Bands > 0 || spec.Exceeds is not null))
        {
            throw inputs.Error("bands", $"a 95% band, or a chance of exceedance, needs at least {LeastBands} replicates. Ask for more.");
        }

        if (Levels.Any(level => level < 0) || Levels.Length > 20 || Levels.Distinct().Count() < Levels.Length)
        {
            throw inputs.Error("exceeds", "give up to 20 different intensities, none below zero.");
        }

        _targets = new MapTargets(_data, spec.Targets, _ => Schema(Study.Headers(spec)));
        _spec = _data.Resolve(spec) with
        {
            Bandwidth = _search.Options.Spec,
            Targets = _targets.Spec with { Times = _slices?.Texts },
            Period = _data.Times?.Ends,
            Bands = Bands,
        };
        if ((double)_targets.Map.Count * Estimates > 10 * Replicates.MaxValues)
        {
            throw inputs.Error(
                "targets",
                $"{_targets.Map.Count:N0} places are too many for {Estimates:N0} estimates at each. "
                    + "Use larger cells, or fewer 'bands', levels, times or relabellings."
            );
        }
    }

    public JobSpec Resolved => _spec;

    public IReadOnlyList<string> Description => [.. Settings.Select(setting => setting.ToString())];

    public Cost Cost =>
        Replicates.Cost(
            _data,
            _search.Options.Seconds + Loads.Concat(RiskLoads).Concat(_slices?.Loads ?? []).Sum(load => load.Total),
            _targets.Map.SharedBytes / 16.0 + _search.Options.Values,
            60.0 * _targets.Map.Count + _targets.Map.BytesPerThread
        );

    private int Bands => _row.Replicates;

    private double[] Levels => _row.Levels;

    private RiskRow RiskRow => new(_row.Width);

    private IEnumerable<Load> Loads => _maps.Select(map => new Load(Bands + 1, SmoothingSeconds(map)));

    private IEnumerable<Load> RiskLoads =>
        _risks?.Studies.Select(study => new Load(_risks.Simulations + 1, 2 * SmoothingSeconds(study))) ?? [];

    /// <summary>The values that are stored for each target.</summary>
    private int Estimates => Loads.Concat(RiskLoads).Sum(load => load.Count);

    private IEnumerable<Setting> Settings =>
        [
            .. _data.Settings(),
            new("Kernel", _data.Inputs.Mark("kernel", _spec.Kernel)),
            _search.Options.Setting,
            .. new[] { _slices?.Setting, _risks?.Setting }.OfType<Setting>(),
            new("Targets", _data.Inputs.Mark("targets", _targets)),
            new("Confidence bands", _data.Inputs.Mark("bands", Bands == 0 ? "none" : $"95%, from {Bands:N0} replicates")),
            ReportParts.Per(_data.Inputs, _spec.Per),
        ];

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        foreach (Stage stage in _search.Stages(results, Study.Headers(_spec), _spec.Seed).Concat(_targets.Map.Scan()))
        {
            yield return stage;
        }

        IntensityPlan plan = Plan(_studies.Select(study => study.Pattern)) with { Time = _slices?.Plan };
        var intensities = new Smoothing("Smoothing", plan, [.. Loads]);
        yield return intensities.Stage;

        double[][] atEvents = _slices is null ? intensities.Others : [.. _studies.Select(study => new double[study.Events.Count])];
        if (_slices is not null)
        {
            yield return _slices.AtEvents(plan, atEvents);
        }

        Smoothing? risks = null;
        if (_risks is not null)
        {
            IntensityPlan twoTypes = Plan(_risks.Studies.Select(study => new Pattern([study.Pattern.From, study.Pattern.To], 1)));
            risks = new("Relabelling", twoTypes with { IsRisk = true }, [.. RiskLoads]);
            yield return risks.Stage;
        }

        // The replicates are read one at a time, and each takes a few nanoseconds to fold.
        StoredRisks? storedRisks = risks is null ? null : new(RiskRow, risks.Estimates);
        byte[] stored = Packing.Pack(new StoredIntensities(_row, intensities.Estimates, storedRisks));
        double seconds = 8e-9 * Estimates;
        long bytes = 32 + 8L * MonteCarlo.Rank(Bands, 0.05);
        foreach (
            Stage stage in _targets.Map.Stages(
                MapWork.Of("Summarising", IntensityPredictor.Name, stored, _targets.Map, seconds, bytes),
                results
            )
        )
        {
            yield return stage;
        }

        if (_targets.Spec.Cell > _search.Sigmas.Min())
        {
            _data.Inputs.Warnings.Add(
                $"The map's cells are wider than the bandwidth, {_data.Plane.Length(_search.Sigmas.Min())}, so it can miss peaks between their centres. Give a smaller 'targets.cell'."
            );
        }

        WriteTables(results, atEvents);
        Report report = ReportParts.Start(
            _spec,
            _risks is null ? "The intensity of the events" : "The relative risk of two types of event",
            $"A kernel estimate from {ReportParts.Source(_data)}."
        );
        if (_risks is not null)
        {
            TestResult[] tests = Array.ConvertAll(risks!.Others, MonteCarlo.Upper);
            _risks.WriteTests(results, Study.Headers(_spec), tests);
            _risks.Show(report, _targets, RiskRow, tests);
        }

        new IntensityReport(_data, _spec, _search, _targets, _row).Show(report, _studies, _slices);
        report.Method(
            "The intensity at a place is the sum of a kernel about each event, over the kernel's mass inside the window. The bandwidth σ is the standard deviation of each of the kernel's coordinates. "
                + "The bands come from resampling the events, and hold place by place. They describe the intensity as smoothed at this "
                + "bandwidth, and take the events as independent: with clustering, they are too narrow."
                + (_slices is null ? "" : " Each event is weighted by a Gaussian kernel in time, over its mass inside the period.")
                + (_risks is null ? "" : " The relative risk is ranked among those of the same places with their types permuted."),
            Settings,
            _spec
        );
        results.Write(report, _data.Inputs);
    }

    private double SmoothingSeconds(Study study) =>
        (study.Pattern.Count + _targets.Map.Count)
        * (3e-7 + (_search.Options.Shape == KernelShape.Gaussian ? 0 : 5e-11 * study.Pattern.Count));

    private IntensityPlan Plan(IEnumerable<Pattern> patterns) =>
        new(
            SiteGroups.Of(_data.Window),
            [.. patterns.Select(SiteGroups.Of)],
            _search.Options.Shape,
            _search.Sigmas,
            _targets.Map.All,
            _spec.Seed,
            _spec.Per
        );

    /// <param name="headers">Of the studies' labels.</param>
    private MapSchema Schema(string[] headers)
    {
        var schema = new MapSchema();
        string[] keys = _slices is null ? headers : [.. headers, "time"];
        int? numeric = _data.Times is { AreDates: false } ? headers.Length : null;
        string[][] groups = [.. _maps.Select(map => map.Labels.Length == 0 && Bands == 0 ? ["intensity"] : map.Labels)];
        string[][] levels = [.. _maps.SelectMany(map => Levels.Select(string[] (level) => [.. map.Labels, $"{level}"]))];
        schema.Write(new("intensity", keys, groups, _row.Columns) { NumericKey = numeric }, _row.Estimate(0));
        schema.Write(new("exceedance", [.. keys, "exceeds"], levels, ["probability"]) { NumericKey = numeric }, _row.Chance(0, 0));
        for (int map = 0; map < _maps.Length; map++)
        {
            schema.Show(_row.Estimate(map), map < ReportParts.MaxStudies ? _row.Columns.Length : 0);
            schema.Show(_row.Chance(map, 0), map < ReportParts.MaxStudies ? Levels.Length : 0);
            schema.Tallies.AddRange(Levels.Select((_, level) => _row.Exceeded(map, level)));
        }

        _risks?.AddTo(schema, headers, RiskRow);
        return schema;
    }

    private (string Response, string Name, double Value)[] Scores(Study study, int s)
    {
        string response = study.Labels.FirstOrDefault("intensity");
        return
        [
            (response, "bandwidth", _search.Sigmas[s]),
            (response, "events", study.Pattern.Count),
            (response, "mean_intensity", _spec.Per * study.Pattern.Count / _data.Window.Area / (_data.Times?.Period.Length ?? 1)),
            .. _slices is null ? [] : new[] { (response, "time_bandwidth", _slices.Plan.Sigmas[s]) },
        ];
    }

    private void WriteTables(ResultFolder results, double[][] atEvents)
    {
        results.WriteScores(_studies.Index().SelectMany(study => Scores(study.Item, study.Index)));
        results.Locate("points.csv", _data.Workspace.Data.System, "intensity");
        _slices?.WriteRates(results, Study.Headers(_spec));
        string[] timeHeader = _slices is null ? [] : ["time"];
        using CsvWriter points = results.Csv("points.csv", [.. Study.Headers(_spec), "point", "x", "y", .. timeHeader, "intensity"]);
        foreach ((int s, Study study) in _studies.Index())
        {
            foreach ((int i, int row) in study.Events.Rows.Index())
            {
                Site site = _data.Workspace.Data.Sites[row];
                Cell[] time = _slices is null ? [] : [_data.Times!.Text(_slices.Plan.Times[s][i])];
                points.Write(study.Row([row + 1, site.X, site.Y, .. time, atEvents[s][i]]));
            }
        }
    }
}
