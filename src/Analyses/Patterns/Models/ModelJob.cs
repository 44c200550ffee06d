using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Summaries;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>A <c>ppm</c> job that has been read and found sound.</summary>
internal sealed class ModelJob
{
    public const int LeastEvents = 5;
    private const int MaxTrends = 20;

    public ModelJob(JobInputs inputs, PpmSpec spec)
    {
        inputs.Forbid("exceeds", "this goes with 'field: true'.");
        inputs.Forbid("mcmc", "this goes with 'field: true'.");
        if (spec.Interaction is not null)
        {
            inputs.Forbid("cluster", "a model has either an interaction or clusters.");
            InteractionReader.Check(inputs, spec.Interaction);
        }

        string[] formulas = Rejoin(spec.Trend);
        if (formulas.Length is 0 or > MaxTrends)
        {
            throw inputs.Error("trend", $"give from 1 to {MaxTrends} trends.");
        }

        Data = new EventData(inputs, spec, ("by", spec.By), ("interaction.column", spec.Interaction?.Column));
        Trends =
        [
            .. Covariates
                .Trends(inputs, "", formulas, spec.Covariates, Data.Plane, Data.Workspace.Data.System, unusedAllowed: true)
                .Select(trend => new Trend(trend, Data.Window)),
        ];
        Array.ForEach(Trends, trend => trend.DropUncovered(Data));
        Studies = Data.WithAtLeast(
            Math.Max(LeastEvents, Trends.Max(trend => trend.Names.Count) + 1),
            Data.Studies(spec.By).Select(study => spec.Interaction?.Column is { } column ? ByType(study, column) : study)
        );
        Candidates =
        [
            .. Studies.Select(study => spec.Interaction is null ? [] : InteractionReader.Candidates(Data, spec.Interaction, study)),
        ];
        Row = new ModelRow(Studies.Length, IsGibbs: spec.Interaction is not null);
        Targets = new MapTargets(
            Data,
            spec.Targets,
            at => Row.Schema(Study.Headers(spec), Studies, at.Cell is not null),
            Trends[0].HasCovariates
        );
        Radii = RadiiReader.Read(
            inputs,
            spec.R,
            Data.Window,
            Radii.UsualMax(Data.Window, (spec.Cluster is null ? 4 : 1) * Studies.Max(study => study.Pattern.Count))
        );
        double tenth = Data.Window.Bounds.ShorterSide / 10;
        Spec = Data.Resolve(spec) with
        {
            Trend = formulas,
            R = new() { Max = Radii.Max, Steps = Radii.Steps },
            Guan = spec.Guan ?? [tenth],
            Smoothing = spec.Smoothing ?? tenth,
            Targets = Targets.Spec,
        };
        if (Spec.Guan.Length > 20 || Spec.Guan.Any(radius => radius <= 0 || radius > Data.Window.Bounds.Diagonal / 2))
        {
            throw inputs.Error(
                "guan",
                $"give up to 20 radii, above zero and at most half the window's diagonal, {Display.Number(Data.Window.Bounds.Diagonal / 2)}."
            );
        }

        if (spec.Cluster is not null && Radii.Steps < 10)
        {
            throw inputs.Error("r.steps", "a cluster fit needs at least 10.");
        }

        if (Values > 2 * Replicates.MaxValues)
        {
            throw inputs.Error(
                "targets",
                $"{Targets.Map.Count:N0} places are too many for {Studies.Length} patterns. Use larger cells."
            );
        }
    }

    public EventData Data { get; }

    /// <summary>With its defaults filled in.</summary>
    public PpmSpec Spec { get; }

    public Trend[] Trends { get; }

    public Study[] Studies { get; }

    /// <summary>For each study: none, one, or the radii of a profile.</summary>
    public InteractionData[][] Candidates { get; }

    public ModelRow Row { get; }

    public MapTargets Targets { get; }

    public Radii Radii { get; }

    public ClusterFamily? Cluster =>
        Spec.Cluster switch
        {
            null => null,
            "thomas" => ClusterFamily.Thomas,
            "lgcp" => ClusterFamily.LogGaussian,
            _ => ClusterFamily.Matern,
        };

    public bool IsPoisson => Spec is { Cluster: null, Interaction: null };

    /// <summary>The kind of process, in words.</summary>
    public string Process => ProcessFamily.Title(Spec.Cluster ?? Spec.Interaction?.Family ?? "poisson");

    public double Values => 4.0 * Targets.Map.Count * Studies.Length + Spec.Simulations * (Radii.Count + 1000.0);

    public IEnumerable<Setting> Settings =>
        [
            .. Data.Settings(),
            new(Trends.Length > 1 ? "Trends" : "Trend", Data.Inputs.Mark("trend", string.Join("; ", Spec.Trend))),
            new("Process", Process + (Candidates[0].Length > 1 ? $", its radius profiled over {Candidates[0].Length} values" : "")),
            new(
                "Quadrature",
                Data.Inputs.Mark(
                    "quadrature",
                    Spec.Quadrature is int side ? $"{side} cells along the longer side" : "refined until the estimates settle"
                )
            ),
            new("Bootstrap rounds", Data.Inputs.Mark("simulations", Spec.Simulations)),
            new("Distances of K", Data.Inputs.Mark("r", $"to {Data.Plane.Length(Radii.Max)}")),
            new("Radii of Guan's test", Data.Inputs.Mark("guan", string.Join(", ", Spec.Guan!.Select(Data.Plane.Length)))),
            new("Smoothing of the residuals", Data.Inputs.Mark("smoothing", Data.Plane.Length(Spec.Smoothing!.Value))),
            new("Targets", Data.Inputs.Mark("targets", Targets)),
            ReportParts.Per(Data.Inputs, Spec.Per),
        ];

    /// <summary>In YAML's brackets, the commas of <c>poly(x, y, 2)</c> cut it into items. This joins them again.</summary>
    public static string[] Rejoin(string[] items)
    {
        List<string> trends = [];
        foreach (string item in items)
        {
            if (trends is [.., var last] && last.Count('(') > last.Count(')'))
            {
                trends[^1] = $"{last}, {item}";
            }
            else
            {
                trends.Add(item);
            }
        }

        return [.. trends];
    }

    /// <summary>The time of one fit on a grid.</summary>
    public double FitSeconds(Study study, Trend trend, Grid grid) =>
        1e-3
        + (grid.Count * study.Pattern.Types.Count + 3 * study.Pattern.Count)
            * (
                3e-8
                + 3e-10 * Math.Pow(trend.Names.Count + 4, 2)
                + (
                    Spec.Interaction is null ? 0
                    : Spec.Interaction.Family == "area-interaction" ? 3e-6
                    : 1e-7
                )
            );

    /// <summary>The time of one round of the bootstrap, given that of its simulation.</summary>
    public double RoundSeconds(Study study, Trend trend, Grid grid, double simulation) =>
        simulation
        + FitSeconds(study, trend, grid)
        + 3 * Replicates.PairSeconds(Data.Window, study.Pattern.Count, Radii.Max)
        + (
            Cluster is null ? 0
            : Cluster == ClusterFamily.LogGaussian ? 0.05
            : 3e-3
        );

    private Study ByType(Study study, string column)
    {
        IReadOnlyList<(string Level, Frame Events)> types = Data.Levels(study.Events, "interaction.column", column, Interactions.MaxTypes);
        return study with
        {
            Pattern = new([.. types.Select(type => type.Events.Sites)]),
            TypeNames = [.. types.Select(type => type.Level)],
        };
    }
}
