using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Rasters;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>Where a job predicts: its targets, and the blocks about them if it has any.</summary>
internal sealed class Destinations
{
    private const int MostSources = 4_000_000,
        DrawnRealisations = 3;

    private readonly Survey _survey;

    private Destinations(Survey survey, MappingSpec spec)
    {
        _survey = survey;
        int mostCells = spec is SimulateSpec ? TargetSet.MostHeldCells : Raster.MaxCells;
        TargetSet? targets = spec.Targets is null
            ? null
            : TargetSet.Read(survey.Inputs, spec.Targets, survey.Workspace, survey.Covariates, mostCells);
        if (spec.Block?.Polygons is { } path)
        {
            var polygons = new PolygonTargets(survey.Inputs, path, spec.Block, survey.Workspace);
            var blocks = PolygonBlocks.Of(polygons, targets is null ? null : Covariates(targets));
            polygons.IsWanted = blocks.IsCovered;
            targets = polygons;
            Blocks = blocks;
        }
        else if (spec.Block is { } block)
        {
            Blocks = new CentredBlocks(new(block.Width, block.Height, block.Radius));
        }

        SurfaceShape shape = SurfaceMap.ShapeOf(survey.Responses);
        if (spec is SimulateSpec simulate)
        {
            string fault = $"there are only {simulate.Realisations:N0} realisations. Keep fewer, or raise 'realisations'.";
            survey.Inputs.Refuse(("keep", simulate.Keep > simulate.Realisations, fault));
            shape = shape with { Kept = simulate.Keep, Drawn = Math.Min(DrawnRealisations, simulate.Realisations) };
        }

        // A polygon's covariates are those of its nodes.
        DesignData[] designs = Blocks is PolygonBlocks ? [] : Designs;
        Surface = new(survey.Inputs, survey.Workspace, survey.Data, survey.Responses, shape, targets!, designs, spec.Surface)
        {
            AreBlocks = Blocks is not null,
        };
    }

    public SurfaceMap Surface { get; }

    /// <summary>Null when the targets are points.</summary>
    public IBlocks? Blocks { get; }

    public Map Map => Surface.Map;

    public string Description => Map.Description + (Blocks is null ? "" : $", as averages over {Blocks.Description}");

    private DesignData[] Designs => Array.ConvertAll(_survey.Responses, response => response.DesignData);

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
                        or { Width: not null, Height: not null, Radius: null, Polygons: null, Layer: null, Name: null }
                        or { Width: null, Height: null, Radius: not null, Polygons: null, Layer: null, Name: null }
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
                "the formulas need covariates inside the polygons. Give them as 'targets': rasters, a cell size, or a table of points."
            ),
            (
                "targets",
                hasPolygons && !needsCovariates && spec.Targets is not null,
                "the polygons are the targets, and the formulas need no covariates from here. Remove this key."
            )
        );
        return any ? new(survey, spec) : null;
    }

    /// <summary>Null when the targets are points.</summary>
    /// <param name="order">Of the blocks' quadrature.</param>
    public AveragingData? Averaging(int order)
    {
        bool hasCoordinates = _survey.Responses.Any(response => response.Formula.Variables.Any(variable => variable.IsCoordinate));
        return Blocks is null ? null : new(Blocks.Data, order, Designs, TrendVaries: Blocks is PolygonBlocks || hasCoordinates);
    }

    /// <summary>The complete places from which polygons take their covariates.</summary>
    private Frame Covariates(TargetSet targets)
    {
        var map = new Map(targets, Designs, new(), census => TargetChecks.WarnOfExtrapolation(_survey.Inputs, census, _survey.Data));
        _survey.Inputs.Refuse(
            ("targets", map.Count > MostSources, $"polygons take their covariates from at most {MostSources:N0} places. Use larger cells.")
        );
        return map.ReadAll().Frame;
    }
}
