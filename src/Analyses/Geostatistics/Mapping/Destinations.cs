using ActorGeo.Analyses.Classes;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>Where a job predicts: its targets, and the blocks about them if it has any.</summary>
internal sealed class Destinations
{
    private const int MostSources = 4_000_000;

    private readonly Survey _survey;

    private Destinations(Survey survey, MappingSpec spec)
    {
        (_survey, JobInputs inputs) = (survey, survey.Inputs);
        UsableTargets? targets = spec.Targets is null
            ? null
            : new(
                TargetSet.Read(
                    inputs,
                    spec.Targets,
                    survey.Workspace,
                    survey.Covariates,
                    spec is SimulateSpec ? TargetSet.MostHeldCells : Raster.MaxCells
                ),
                frame => survey.Columns(frame).SelectMany(columns => columns)
            );
        if (targets is not null)
        {
            TargetChecks.WarnOfExtrapolation(inputs, targets, survey.Data);
        }

        if (spec.Block?.Polygons is { } path)
        {
            inputs.Refuse(
                (
                    "targets",
                    targets?.Count > MostSources,
                    $"polygons take their covariates from at most {MostSources:N0} places. Use larger cells."
                )
            );
            var polygons = new PolygonTargets(inputs, path, spec.Block.Layer, survey.Workspace);
            var blocks = new PolygonBlocks(polygons, targets?.Set.Read(targets[..]));
            (targets, Blocks) = (new(polygons, _ => [blocks.Cover]), blocks);
        }
        else if (spec.Block is { } block)
        {
            Blocks = new CentredBlocks(block, targets!.Set);
        }

        TargetChecks.RequireUsable(inputs, targets!);
        SmoothGrid? smooth = SmoothGrid.Of(inputs, spec.Surface, survey.Workspace, survey.Responses, targets);
        Plan = new SurfacePlan(survey.Workspace, survey.Data.Sites, survey.Responses, targets!, smooth, IsPosterior: false)
        {
            AreBlocks = Blocks is not null,
        };
        MediterraneanCheck.Warn(inputs, survey.Workspace.Data, survey.Data, survey.Responses.Select(r => r.Classes), mapsBioclimates: false);
    }

    public SurfacePlan Plan { get; }

    /// <summary>Null when the targets are points.</summary>
    public IBlocks? Blocks { get; }

    public UsableTargets Usable => Plan.Targets;

    public string Description =>
        $"{Usable.Count:N0} {Usable.Set.Noun}" + (Blocks is null ? "" : $", as averages over {Blocks.Description}");

    /// <summary>Null when the job has no targets.</summary>
    public static Destinations? Of(Survey survey, MappingSpec spec)
    {
        bool hasPolygons = spec.Block?.Polygons is not null,
            any = hasPolygons || spec.Targets is not null;
        bool needsCovariates = survey.Covariates.Numbers.Count + survey.Covariates.Factors.Count > 0;
        double largest = new[] { spec.Block?.Width, spec.Block?.Height, spec.Block?.Radius }.Max() ?? 0;
        survey.Inputs.Refuse(
            (
                "block",
                spec.Block
                    is not (
                        null
                        or { Width: not null, Height: not null, Radius: null, Polygons: null, Layer: null }
                        or { Width: null, Height: null, Radius: not null, Polygons: null, Layer: null }
                        or { Width: null, Height: null, Radius: null, Polygons: not null }
                    ),
                "give one of {width, height}, {radius} and {polygons: file}."
            ),
            (
                "block",
                largest > 100 * survey.Bounds.Diagonal,
                "it is over a hundred times the size of the data. Check its unit, which is that of the working system."
            ),
            ("targets", spec is SimulateSpec && !any, "a simulation needs somewhere to simulate. Add 'targets', as in {cell: 1000}."),
            (
                spec.Block is null ? "surface" : "block",
                !any && (spec.Block is not null || spec.Surface is not null),
                "this needs 'targets'. Add them, or remove this key."
            ),
            (
                "block.polygons",
                hasPolygons && needsCovariates && spec.Targets is null,
                "the formulas need covariates inside the polygons. Give them as 'targets': rasters, or a table of points."
            ),
            (
                "targets",
                hasPolygons && !needsCovariates && spec.Targets is not null,
                "the polygons are the targets, and the formulas need no covariates from here. Remove this key."
            )
        );
        return any ? new(survey, spec) : null;
    }

    /// <summary>Some places as kriging sees them. A block's trend is its nodes' mean.</summary>
    public KrigingTargets ForKriging(int[] places, int order)
    {
        KrigingTargets targets = Centres(places);
        if (Blocks is null)
        {
            return targets;
        }

        bool varies =
            Blocks is PolygonBlocks || _survey.Responses.Any(response => response.Formula.Variables.Any(variable => variable.IsCoordinate));
        return targets with { Supports = Blocks.Supports(places, order), Design = varies ? MeanDesign(Blocks, places) : targets.Design };
    }

    /// <summary>The points to simulate: the places, or every node of their blocks.</summary>
    public KrigingTargets ForSimulation(int[] places, int order) =>
        Blocks?.Nodes(places, order) is { } nodes ? new(nodes.Sites, _survey.Columns(nodes), Quantity.Average) : Centres(places);

    private KrigingTargets Centres(int[] places)
    {
        Frame frame = Usable.Set.Read(places);
        return new(frame.Sites, Blocks is PolygonBlocks ? [] : _survey.Columns(frame), Blocks is null ? Quantity.Value : Quantity.Average);
    }

    private double[][][] MeanDesign(IBlocks blocks, int[] places)
    {
        // Four nodes a side average a polynomial of the highest degree that a formula takes.
        const int Order = 4;
        BlockSupport[] supports = blocks.Supports(places, Order);
        double[] Average(double[] column)
        {
            double[] means = new double[places.Length];
            for (int i = 0, node = 0; i < means.Length; node += supports[i++ % supports.Length].Weights.Length)
            {
                means[i] = Vectors.Dot(supports[i % supports.Length].Weights, column.AsSpan(node));
            }

            return means;
        }

        return Array.ConvertAll(_survey.Columns(blocks.Nodes(places, Order)), columns => Array.ConvertAll(columns, Average));
    }
}
