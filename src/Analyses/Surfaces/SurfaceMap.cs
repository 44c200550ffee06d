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
    private readonly JobInputs _inputs;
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
        _inputs = inputs;
        Workspace = workspace;
        Data = data;
        Responses = responses;
        Shape = shape;
        Designs = designs;
        Row = new SurfaceRow(shape);
        Map = new Map(targets, designs, SurfaceSchema.Of(responses, shape), census => TargetChecks.Check(inputs, targets, census, data));
        _smooth = surface is null ? null : new SmoothSurface(inputs, surface, this);
        MediterraneanCheck.Warn(inputs, workspace.Data, data, responses.Select(response => response.Classes), shape.Bioclimates > 0);
    }

    public Workspace Workspace { get; }

    public Frame Data { get; }

    public IReadOnlyList<FormulaResponse> Responses { get; }

    public SurfaceShape Shape { get; }

    public DesignData[] Designs { get; }

    public SurfaceRow Row { get; }

    public Map Map { get; }

    /// <summary>Whether a result describes the mean over a block or a polygon.</summary>
    public bool AreBlocks { get; init; }

    /// <summary>Whether the means and the probabilities at every target are stored, for the figures of zones.</summary>
    public bool KeepsSummaries => _inputs.Document.Spec is IMapQuestions { Zones: not null };

    public bool IsInterpolated => _smooth is not null;

    public string Noun => Map.Targets.Noun;

    public Question[] Questions => [.. Responses.Select(Question.Of)];

    /// <summary>Of the targets.</summary>
    public MapResult Totals => Map.Result;

    /// <summary>Of what the maps show: the interpolated surface if there is one.</summary>
    public MapResult Drawn => _smooth?.Result ?? Totals;

    /// <summary>A shape with nothing but the responses' summaries and classes.</summary>
    public static SurfaceShape ShapeOf(IEnumerable<FormulaResponse> responses) =>
        new([.. responses.Select(response => response.Classes?.Names.Length ?? 0)], IsPosterior: false, 0, [], 0, 0);

    /// <summary>They follow the map's scan.</summary>
    public IEnumerable<Stage> Stages(MapWork work, ResultFolder results)
    {
        int[] kept = IsInterpolated ? [.. Enumerable.Range(0, Row.Width)] : KeepsSummaries ? SummaryColumns() : [];
        foreach (Stage stage in Map.Stages(work with { KeptColumns = kept }, results))
        {
            yield return stage;
        }

        _inputs.Warnings.AddRange(SurfaceWarnings.Of(this));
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
