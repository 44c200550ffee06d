using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Patterns;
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
    private readonly MapTargets _targets;

    public IntensityAnalysis(JobInputs inputs, IntensitySpec spec)
    {
        _data = new EventData(inputs, spec, ("by", spec.By));
        _studies = _data.WithAtLeast(2, _data.Studies(spec.By));
        _search = new BandwidthSearch(_data, _studies, "bandwidth", spec.Bandwidth, spec.Kernel);
        _targets = new MapTargets(_data, spec.Targets);
        _spec = _data.Resolve(spec) with
        {
            Bandwidth = _search.Options.Spec,
            Targets = _targets.Spec,
            Bands = spec.Bands ?? (spec.Exceeds is null ? 0 : UsualBands),
        };
        if (Bands < LeastBands && (Bands > 0 || spec.Exceeds is not null))
        {
            throw inputs.Error("bands", $"a 95% band, or a chance of exceedance, needs at least {LeastBands} replicates. Ask for more.");
        }

        if (Levels.Any(level => level < 0) || Levels.Length > 20 || Levels.Distinct().Count() < Levels.Length)
        {
            throw inputs.Error("exceeds", "give up to 20 different intensities, none below zero.");
        }

        if (Values > 2 * Replicates.MaxValues || (double)_targets.Sites.Length * Bands * _studies.Length > 10 * Replicates.MaxValues)
        {
            throw inputs.Error(
                "targets",
                $"{_targets.Sites.Length:N0} places are too many for {_studies.Length} patterns with {Bands} replicates each. Use larger cells, or fewer 'bands'."
            );
        }
    }

    public JobSpec Resolved => _spec;

    public IReadOnlyList<string> Description => [.. Settings.Select(setting => setting.ToString())];

    public Cost Cost =>
        Replicates.Cost(
            _data,
            _search.Options.Seconds + Loads.Sum(load => load.Total),
            Values + _search.Options.Values,
            60.0 * _targets.Sites.Length
        );

    private int Bands => _spec.Bands!.Value;

    private double[] Levels => _spec.Exceeds ?? [];

    private double Values =>
        (double)_targets.Sites.Length * (_studies.Length * (Bands > 0 ? 4 + Levels.Length : 1) + MonteCarlo.Rank(Bands, 0.05));

    private IEnumerable<Load> Loads =>
        _studies.Select(study => new Load(
            Bands + 1,
            (study.Pattern.Count + _targets.Sites.Length)
                * (3e-7 + (_search.Options.Shape == KernelShape.Gaussian ? 0 : 5e-11 * study.Pattern.Count))
        ));

    private IEnumerable<Setting> Settings =>
        [
            .. _data.Settings(),
            new("Kernel", _data.Inputs.Mark("kernel", _spec.Kernel)),
            _search.Options.Setting,
            new("Targets", _data.Inputs.Mark("targets", _targets)),
            new("Confidence bands", _data.Inputs.Mark("bands", Bands == 0 ? "none" : $"95%, from {Bands:N0} replicates")),
            Setting.Per(_data.Inputs, _spec.Per),
        ];

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        foreach (Stage stage in _search.Stages(results, Study.Headers(_spec), _spec.Seed))
        {
            yield return stage;
        }

        IntensityMap[] maps =
        [
            .. _studies.Select((study, s) => new IntensityMap(study, _search.Sigmas[s], _targets.Sites.Length, Bands, Levels, _spec.Per)),
        ];
        var plan = new IntensityPlan(
            SiteGroups.Of(_data.Window),
            SiteGroups.Of(_studies),
            (int)_search.Options.Shape,
            _search.Sigmas,
            SiteGroups.Of(new Pattern(_targets.Sites)),
            _spec.Seed
        );
        yield return Replicates.Each("Smoothing", IntensityKernel.Name, plan, Loads, (study, replicate, estimates) =>
            maps[study].Add(replicate, estimates)
        );

        if (_targets.Spec.Cell > _search.Sigmas.Min())
        {
            _data.Inputs.Warnings.Add(
                $"The map's cells are wider than the bandwidth, {_data.Plane.Length(_search.Sigmas.Min())}, so it can miss peaks between their centres. Give a smaller 'targets.cell'."
            );
        }

        WriteTables(results, maps);
        WriteMaps(results, maps);
        Report report = new IntensityReport(_data, _spec, _search, _targets).Build(maps);
        report.Method(
            "The intensity at a place is the sum of a kernel about each event, over the kernel's mass inside the window. The bandwidth σ is the standard deviation of each of the kernel's coordinates. "
                + "The bands come from resampling the events, and hold place by place. They describe the intensity as smoothed at this bandwidth, and take the events as independent: with clustering, they are too narrow.",
            Settings,
            _spec
        );
        results.Write(report, _data.Inputs.Warnings);
    }

    private void WriteTables(ResultFolder results, IntensityMap[] maps)
    {
        using CsvWriter scores = results.Csv("scores.csv", "response", "name", "value"),
            points = results.Csv("points.csv", [.. Study.Headers(_spec), "point", "x", "y", "intensity"]);
        foreach (IntensityMap map in maps)
        {
            string response = map.Study.Labels.FirstOrDefault("intensity");
            scores.Write(response, "bandwidth", map.Sigma);
            scores.Write(response, "events", map.Study.Pattern.Count);
            scores.Write(response, "mean_intensity", _spec.Per * map.Study.Pattern.Count / _data.Window.Area);
            foreach ((int row, double intensity) in map.Study.Events.Rows.Zip(map.AtEvents))
            {
                points.Write(map.Study.Row(row + 1, _data.Workspace.Data.Sites[row].X, _data.Workspace.Data.Sites[row].Y, intensity));
            }
        }
    }

    private void WriteMaps(ResultFolder results, IntensityMap[] maps)
    {
        string[] headers = Study.Headers(_spec);
        string[][] groups = [.. _studies.Select(study => study.Labels.Length == 0 && Bands == 0 ? ["intensity"] : study.Labels)];
        _targets.Write(
            results,
            new("intensity", headers, groups, Bands == 0 ? ["intensity"] : ["intensity", "se", "lower", "upper"]),
            [.. maps.SelectMany(map => map.Bands.Prepend(map.Estimate))]
        );
        if (Levels.Length > 0)
        {
            groups = [.. _studies.SelectMany(study => Levels.Select(string[] (level) => [.. study.Labels, $"{level}"]))];
            _targets.Write(
                results,
                new("exceedance", [.. headers, "exceeds"], groups, ["probability"]),
                [.. maps.SelectMany(map => map.Chances)]
            );
        }
    }
}
