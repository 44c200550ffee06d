using ActorGeo.Analyses.Classes;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Maps;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The map of a job's responses, whether they are kriged, simulated or drawn from a posterior.</summary>
internal sealed class SurfaceMap
{
    private readonly SmoothSurface? _smooth;

    /// <param name="data">The observations that are used.</param>
    /// <param name="designs">Those that the targets must have values for.</param>
    public SurfaceMap(
        JobInputs inputs,
        Workspace workspace,
        Frame data,
        IReadOnlyList<FormulaResponse> responses,
        SurfaceShape shape,
        TargetSet targets,
        DesignData[] designs,
        SurfaceSpec? surface
    )
    {
        Inputs = inputs;
        Workspace = workspace;
        Data = data;
        Responses = responses;
        Shape = shape;
        Designs = designs;
        Row = new SurfaceRow(shape);
        Ground = Cartography.Ground(inputs, workspace) with { Districts = [.. (targets as PolygonTargets)?.Districts ?? []] };
        Cartography.Check(inputs, [.. responses.Select(response => response.Name)]);
        MapSchema schema = SurfaceSchema.Of(responses, shape, data, Ground.Style.Values).WithUnitsOf(this);
        Map = new Map(targets, designs, schema, census => TargetChecks.Check(inputs, targets, census, data));
        MapLayers.RequireExportable(inputs, Map);
        TimeSection.Prepare(this);
        _smooth = surface is null ? null : new SmoothSurface(inputs, surface, this);
        MediterraneanCheck.Warn(inputs, workspace.Data, data, responses.Select(response => response.Classes), shape.Bioclimates > 0);
    }

    public JobInputs Inputs { get; }

    public Workspace Workspace { get; }

    public MapGround Ground { get; }

    public Frame Data { get; }

    public IReadOnlyList<FormulaResponse> Responses { get; }

    public SurfaceShape Shape { get; }

    public DesignData[] Designs { get; }

    public SurfaceRow Row { get; }

    public Map Map { get; }

    /// <summary>Whether a result describes the mean over a block or a polygon.</summary>
    public bool AreBlocks { get; init; }

    /// <summary>Whether the means and the probabilities at every target are stored, for the figures of zones.</summary>
    public bool KeepsSummaries => Inputs.Document.Spec is IMapQuestions { Zones: not null };

    public bool IsInterpolated => _smooth is not null;

    public string Noun => Map.Targets.Noun;

    public Question[] Questions => [.. Responses.Select(Question.Of)];

    /// <summary>Of the targets.</summary>
    public MapResult Totals => Map.Result;

    /// <summary>Of the targets that headlines speak of.</summary>
    public MapTotals Supported => Totals.Supported;

    /// <summary>Those targets, for a sentence.</summary>
    public string SupportedNoun => NounFor(Supported.Count) + (Supported.Count < Totals.Count ? " within reach of the data" : "");

    /// <summary>The zones, whose borders and names the maps show.</summary>
    public IReadOnlyList<District> Zones { get; set; } = [];

    /// <summary>It is there once the stages have run.</summary>
    public SurfaceDrawer Drawer => field ??= new(this);

    /// <summary>Of what the maps show: the interpolated surface if there is one.</summary>
    public MapResult Drawn => _smooth?.Result ?? Totals;

    /// <summary>A shape with nothing but the responses' summaries and classes.</summary>
    public static SurfaceShape ShapeOf(IEnumerable<FormulaResponse> responses) =>
        new([.. responses.Select(response => response.Classes?.Names.Length ?? 0)], IsPosterior: false, 0, [], 0, 0);

    /// <summary>What so many targets are called.</summary>
    public string NounFor(int count) => count == 1 ? Noun[..^1] : Noun;

    /// <summary>They follow the map's scan.</summary>
    public IEnumerable<Stage> Stages(MapWork work, ResultFolder results)
    {
        int[] kept = IsInterpolated ? [.. Enumerable.Range(0, Row.Width)] : KeepsSummaries ? SummaryColumns() : [];
        foreach (Stage stage in Map.Stages(work with { KeptColumns = kept }, results))
        {
            yield return stage;
        }

        Inputs.Warnings.AddRange(SurfaceWarnings.Of(this));
        foreach (Stage stage in _smooth is null || Totals.Count == 0 ? [] : _smooth.Stages(results))
        {
            yield return stage;
        }
    }

    /// <summary>An even sample of the targets that have a result, once the stages have run.</summary>
    public MapImage Sample(int most) => Totals.Sample(Row.ColumnOf(0, Statistic.Q500), most);

    private int[] SummaryColumns()
    {
        Statistic[] moments = Shape.Drawn > 0
            ? [Statistic.Mean, Statistic.ModelMean, Statistic.ModelSd]
            : [Statistic.Mean, Statistic.ModelMean];
        Columns[] probabilities = [.. Row.Classes, Row.Bioclimates, .. Row.Changes, .. Row.ShiftedClasses];
        return
        [
            .. Responses.SelectMany((_, j) => moments.Select(statistic => Row.ColumnOf(j, statistic))),
            .. probabilities.SelectMany(run => Enumerable.Range(run.First, run.Count)),
        ];
    }
}
