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
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>The job kind <c>intensity</c>: choose a bandwidth, smooth, and bootstrap the map.</summary>
internal sealed class IntensityAnalysis : IJobKind
{
    private const int LeastBands = 39,
        UsualBands = 199;

    private readonly IntensitySpec _spec;
    private readonly EventData _data;
    private readonly Study[] _studies;
    private readonly BandwidthSearch _search;
    private readonly IntensityRow _row;
    private readonly MapTargets _targets;

    public IntensityAnalysis(JobInputs inputs, IntensitySpec spec)
    {
        _data = new EventData(inputs, spec, ("by", spec.By));
        _studies = _data.WithAtLeast(2, _data.Studies(spec.By));
        _search = new BandwidthSearch(_data, _studies, "bandwidth", spec.Bandwidth, spec.Kernel);
        _row = new IntensityRow(_studies.Length, spec.Bands ?? (spec.Exceeds is null ? 0 : UsualBands), spec.Exceeds ?? []);
        if (Bands < LeastBands && (Bands > 0 || spec.Exceeds is not null))
        {
            throw inputs.Error("bands", $"a 95% band, or a chance of exceedance, needs at least {LeastBands} replicates. Ask for more.");
        }

        if (Levels.Any(level => level < 0) || Levels.Length > 20 || Levels.Distinct().Count() < Levels.Length)
        {
            throw inputs.Error("exceeds", "give up to 20 different intensities, none below zero.");
        }

        _targets = new MapTargets(_data, spec.Targets, _ => Schema(Study.Headers(spec)));
        _spec = _data.Resolve(spec) with { Bandwidth = _search.Options.Spec, Targets = _targets.Spec, Bands = Bands };
        if ((double)_targets.Map.Count * (Bands + 1) * _studies.Length > 10 * Replicates.MaxValues)
        {
            throw inputs.Error(
                "targets",
                $"{_targets.Map.Count:N0} places are too many for {_studies.Length} patterns with {Bands} replicates each. Use larger cells, or fewer 'bands'."
            );
        }
    }

    public JobSpec Resolved => _spec;

    public IReadOnlyList<string> Description => [.. Settings.Select(setting => setting.ToString())];

    public Cost Cost =>
        Replicates.Cost(
            _data,
            _search.Options.Seconds + Loads.Sum(load => load.Total),
            _targets.Map.SharedBytes / 16.0 + _search.Options.Values,
            60.0 * _targets.Map.Count + _targets.Map.BytesPerThread
        );

    private int Bands => _row.Replicates;

    private double[] Levels => _row.Levels;

    private IEnumerable<Load> Loads =>
        _studies.Select(study => new Load(
            Bands + 1,
            (study.Pattern.Count + _targets.Map.Count)
                * (3e-7 + (_search.Options.Shape == KernelShape.Gaussian ? 0 : 5e-11 * study.Pattern.Count))
        ));

    private IEnumerable<Setting> Settings =>
        [
            .. _data.Settings(),
            new("Kernel", _data.Inputs.Mark("kernel", _spec.Kernel)),
            _search.Options.Setting,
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

        List<BlobRange>[] estimates = [.. _studies.Select(_ => new List<BlobRange>())];
        List<double>[] atEvents = [.. _studies.Select(_ => new List<double>())];
        yield return Smoothing(estimates, atEvents);

        // The replicates are read one at a time, and each takes a few nanoseconds to fold.
        byte[] stored = Packing.Pack(new StoredIntensities(_row, [.. estimates.Select(ranges => ranges.ToArray())]));
        double seconds = 8e-9 * _studies.Length * (Bands + 1);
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
        Report report = new IntensityReport(_data, _spec, _search, _targets, _row).Build(_studies);
        report.Method(
            "The intensity at a place is the sum of a kernel about each event, over the kernel's mass inside the window. The bandwidth σ is the standard deviation of each of the kernel's coordinates. "
                + "The bands come from resampling the events, and hold place by place. They describe the intensity as smoothed at this bandwidth, and take the events as independent: with clustering, they are too narrow.",
            Settings,
            _spec
        );
        results.Write(report, _data.Inputs);
    }

    /// <summary>Stores every replicate's estimate at every target.</summary>
    private Stage Smoothing(List<BlobRange>[] estimates, List<double>[] atEvents)
    {
        Batch[] batches = [.. Loads.SelectMany((load, study) => load.Batches(study))];
        SiteGroups window = SiteGroups.Of(_data.Window);
        var plan = new IntensityPlan(
            window,
            SiteGroups.Of(_studies),
            _search.Options.Shape,
            _search.Sigmas,
            _targets.Map.All,
            _spec.Seed,
            _spec.Per
        );
        return new()
        {
            Title = "Smoothing",
            Worker = WorkerKind.Replicate,
            Kernel = IntensityKernel.Name,
            Input = Packing.Pack(plan),
            Units = batches.Length,
            UnitInput = unit => Packing.Pack(batches[unit]),
            Fold = (unit, outputs) =>
            {
                SmoothedBatch smoothed = Packing.Unpack<SmoothedBatch>(outputs[0]);
                estimates[batches[unit].Study].AddRange(smoothed.Estimates);
                atEvents[batches[unit].Study].AddRange(smoothed.AtEvents);
            },
        };
    }

    private MapSchema Schema(string[] headers)
    {
        var schema = new MapSchema();
        string[][] groups = [.. _studies.Select(study => study.Labels.Length == 0 && Bands == 0 ? ["intensity"] : study.Labels)];
        string[][] levels = [.. _studies.SelectMany(study => Levels.Select(string[] (level) => [.. study.Labels, $"{level}"]))];
        schema.Write(new("intensity", headers, groups, _row.Columns), _row.Estimate(0));
        schema.Write(new("exceedance", [.. headers, "exceeds"], levels, ["probability"]), _row.Chance(0, 0));
        for (int study = 0; study < _studies.Length; study++)
        {
            schema.Show(_row.Estimate(study), study < ReportParts.MaxStudies ? _row.Columns.Length : 0);
            schema.Show(_row.Chance(study, 0), study < ReportParts.MaxStudies ? Levels.Length : 0);
            schema.Tallies.AddRange(Levels.Select((_, level) => _row.Exceeded(study, level)));
        }

        return schema;
    }

    private (string Response, string Name, double Value)[] Scores(Study study, int s)
    {
        string response = study.Labels.FirstOrDefault("intensity");
        return
        [
            (response, "bandwidth", _search.Sigmas[s]),
            (response, "events", study.Pattern.Count),
            (response, "mean_intensity", _spec.Per * study.Pattern.Count / _data.Window.Area),
        ];
    }

    private void WriteTables(ResultFolder results, List<double>[] atEvents)
    {
        results.WriteScores(_studies.Index().SelectMany(study => Scores(study.Item, study.Index)));
        results.Locate("points.csv", _data.Workspace.Data.System, "intensity");
        using CsvWriter points = results.Csv("points.csv", [.. Study.Headers(_spec), "point", "x", "y", "intensity"]);
        foreach ((int s, Study study) in _studies.Index())
        {
            foreach ((int row, double intensity) in study.Events.Rows.Zip(atEvents[s]))
            {
                points.Write(study.Row(row + 1, _data.Workspace.Data.Sites[row].X, _data.Workspace.Data.Sites[row].Y, intensity));
            }
        }
    }
}
