using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Patterns.Processes;

/// <summary>The job kind <c>pattern</c>: realisations of a point process.</summary>
internal sealed class SimulationAnalysis : IJobKind
{
    private const int MaxDrawn = 6;

    private readonly JobInputs _inputs;
    private readonly PatternSpec _spec;
    private readonly Plane _plane;

    /// <summary>The system of the results.</summary>
    private readonly CoordinateSystem _system;
    private readonly ProcessData _process;
    private readonly Recipe _recipe;

    public SimulationAnalysis(JobInputs inputs, PatternSpec spec)
    {
        (_inputs, _spec) = (inputs, spec);
        if (spec.Data is not null)
        {
            var data = new EventData(
                inputs,
                new CsrSpec
                {
                    Kind = spec.Kind,
                    Data = spec.Data,
                    Crs = spec.Crs,
                    Window = spec.Window,
                }
            );
            (_plane, _system) = (data.Plane, data.Workspace.Data.System);
        }
        else
        {
            var source = new WindowSource(
                inputs,
                spec.Window
                    ?? throw inputs.Error("window", "a simulation needs a window. Give a polygon file, or [xmin, xmax, ymin, ymax].")
            );
            CoordinateSystem working = inputs.System("crs", spec.Crs) ?? source.NaturalSystem ?? CoordinateSystem.Planar;
            _plane = working.IsGeographic
                ? throw inputs.Error("crs", "distances need a projected system. Give one, or give the window as a GeoJSON file.")
                : new(inputs, source.ToRegion(working, working, []), working);
            _system = working.LocalCentre is null ? working : CoordinateSystem.LonLat;
        }

        (_process, _recipe) = new ProcessReader(inputs, _plane, _system).Read("process", spec.Process);
        if (spec.Simulations * _recipe.Events > Replicates.MaxValues)
        {
            throw inputs.Error(
                "simulations",
                $"they would take about {Display.Number(spec.Simulations * _recipe.Events, 2)} points in all, and the limit is {Replicates.MaxValues:N0}. Ask for fewer."
            );
        }
    }

    public JobSpec Resolved => _spec;

    public IReadOnlyList<string> Description => [.. Settings.Select(setting => setting.ToString())];

    public Cost Cost => Replicates.Cost(null, Load.Total, 2 * MaxDrawn * _recipe.Events, 150 * _recipe.Events);

    private Load Load => new(_spec.Simulations, 1e-5 + _recipe.Seconds + 5e-7 * _recipe.Events);

    private IEnumerable<Setting> Settings =>
        [
            new("Window", $"{_plane}"),
            new("Working system", _inputs.Mark("crs", _plane.System.IsPlanar ? "plain planar numbers" : _plane.System.Name)),
            new("System of points.csv", _system.Name),
            new("Process", ProcessReader.Describe(_process)),
            new("Simulations", _inputs.Mark("simulations", _spec.Simulations)),
        ];

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        List<Figure> maps = [];
        List<double> counts = [];
        Func<Site, Site> convert = _plane.System.To(_system);
        results.Layers.Add(new("points", _system.Code));
        using (
            CsvWriter points = results.Csv("points.csv", "pattern", "point", "x", "y", "type"),
                patterns = results.Csv("patterns.csv", "pattern", "events")
        )
        {
            void Fold(int study, int replicate, double[] values)
            {
                (Site Site, int Type)[] events =
                [
                    .. values.Chunk(3).Select(triple => (new Site(triple[0], triple[1]), (int)triple[2] + 1)),
                ];
                foreach ((int i, (Site site, int type)) in events.Index())
                {
                    Site written = convert(site);
                    points.Write(replicate + 1, i + 1, written.X, written.Y, type);
                }

                patterns.Write(replicate + 1, events.Length);
                counts.Add(events.Length);
                if (replicate < MaxDrawn)
                {
                    ILookup<int, Site> types = events.ToLookup(one => one.Type, one => one.Site);
                    maps.Add(
                        _plane
                            .Drawer()
                            .Points(
                                $"Simulated pattern {replicate + 1}",
                                [
                                    .. Enumerable
                                        .Range(1, _recipe.Types)
                                        .Select(type => (_recipe.Types > 1 ? $"type {type}" : "events", types[type].ToArray())),
                                ]
                            )
                    );
                }
            }

            yield return Replicates.Each(
                "Simulating",
                SimulationKernel.Name,
                new SimulationPlan(SiteGroups.Of(_plane.Window), _process, _spec.Seed),
                [Load],
                Fold
            );
        }

        if (_spec.Process is { N: int wanted, Thin: null, Plus: null } && counts.Count(count => count < wanted) is > 0 and int full)
        {
            _inputs.Warnings.Add(
                $"In {full:N0} of the patterns the window filled up before {wanted:N0} events were placed. Lower 'n' or 'r'."
            );
        }

        Report report = ReportParts.Start(
            _spec,
            $"Simulations of the {ProcessFamily.Title(_process.Family)} process",
            "These events are simulated, not observed."
        );
        report.Section("Patterns");
        report.Paragraph(
            counts.Count == 1
                ? $"The pattern has {counts[0]:N0} events."
                : $"The {counts.Count:N0} patterns have from {counts.Min():N0} to {counts.Max():N0} events, and {Display.Number(counts.Average(), 4)} on average."
        );
        report.Show(maps.Count > 2 ? FigureSize.Panel : FigureSize.Wide, maps);
        report.Method(
            "Stationary processes are drawn beyond the window, so that its edge leaves no trace. Sequential inhibition and the Gibbs processes live on the window alone; the latter are drawn by a birth-death Metropolis-Hastings chain.",
            Settings,
            _spec
        );
        results.Write(report, _inputs);
    }
}
