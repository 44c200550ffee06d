using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The results at scattered targets, interpolated onto a grid: each quantity as a spline, and then a map of them all.</summary>
internal sealed class SmoothSurface
{
    private const int LeastTargets = 10,
        MostTargets = 200_000,
        MostCells = 1_000_000,
        MostValues = 50_000_000;

    private readonly SurfaceMap _points;
    private readonly SurfaceShape _shape;
    private readonly Map _map;

    public SmoothSurface(JobInputs inputs, SurfaceSpec spec, SurfaceMap points)
    {
        inputs.Refuse(
            ("surface", spec.Cell is null, "give the size of its cells, as in {cell: 500}."),
            (
                "surface",
                points.Map is not { Targets: PointTargets, Count: >= LeastTargets and <= MostTargets },
                $"it interpolates the results at {LeastTargets} to {MostTargets:N0} points from 'targets.file'. Give such a file, or remove this key."
            )
        );
        _points = points;
        _shape = points.Shape with { Kept = 0, Drawn = 0 };
        Site[] sites = points.Map.ReadAll().Frame.Sites;
        TargetsSpec cells = new() { Cell = spec.Cell };
        var grid = new GridTargets(inputs, cells, points.Workspace, new([], []), TargetSet.MostHeldCells, "surface", Box.Around(sites));
        MapSchema schema = SurfaceSchema.Of(points.Responses, _shape, points.Data, points.Ground.Style.Values, "surface_");
        _map = new Map(grid, [], schema.WithUnitsOf(points), _ => { });

        // The cell nearest to a target is the one that holds it.
        var footprint = new Footprint(sites);
        bool Covers(Site centre) => footprint.Nearest(centre) >= 0 && grid.Window?.Contains(centre) != false;
        int most = Math.Min(MostCells, MostValues / points.Row.Predicted);
        inputs.Refuse(
            ("surface.cell", _map.Count > most, $"this gives {_map.Description}, and the limit is {most:N0}. Use larger cells."),
            (
                "surface.cell",
                !sites.Select(grid.Grid.NearestCell).Select(grid.Grid.Centre).Any(Covers),
                "no cell of this size has its centre near a target, and inside the window. Use smaller cells."
            )
        );
    }

    /// <summary>Null until the stages have run.</summary>
    public MapResult? Result => _map.Result;

    public IEnumerable<Stage> Stages(ResultFolder results)
    {
        foreach (Stage stage in _map.Scan())
        {
            yield return stage;
        }

        var layers = new BlobRange[_points.Row.Predicted];
        yield return new Stage
        {
            Title = "Interpolating",
            Worker = WorkerKind.Tile,
            Kernel = SplineKernel.Name,
            Input = Packing.Pack(new SplinePlan(_points.Map.All, [.. _points.Totals.Rows], _points.Row.Width, _map.All)),
            Units = layers.Length,
            Fold = (layer, outputs) => layers[layer] = Packing.Unpack<BlobRange>(outputs[0]),
        };

        byte[] model = Packing.Pack(new SplineLayers(_shape, layers));
        foreach (Stage stage in _map.Stages(MapWork.Of("Writing", SplinePredictor.Name, model, _map, 0, 8 * layers.Length), results))
        {
            yield return stage;
        }
    }
}
