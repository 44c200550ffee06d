using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The grid onto which the results at scattered targets are interpolated.</summary>
/// <param name="Cells">The places of the grid's frame that the targets cover.</param>
/// <param name="Nearest">For each of those, the nearest target.</param>
internal sealed record SmoothGrid(GridTargets Grid, int[] Cells, int[] Nearest)
{
    private const int LeastTargets = 10,
        MostTargets = 200_000,
        MostCells = 1_000_000,
        MostValues = 50_000_000;

    /// <summary>Null when the job asks for none.</summary>
    public static SmoothGrid? Of(
        JobInputs inputs,
        SurfaceSpec? spec,
        Workspace workspace,
        IReadOnlyList<FormulaResponse> responses,
        TargetSet? targets,
        int[] usable
    )
    {
        if (spec is null)
        {
            return null;
        }

        if (spec.Cell is null || targets is not PointTargets || usable.Length is < LeastTargets or > MostTargets)
        {
            throw inputs.Error(
                "surface",
                spec.Cell is null
                    ? "give the size of its cells, as in {cell: 500}."
                    : $"it interpolates the results at {LeastTargets} to {MostTargets:N0} points from 'targets.file'. Give such a file, or remove this key."
            );
        }

        Site[] sites = targets.Frame.Sites.At(usable);
        var grid = new GridTargets(inputs, new TargetsSpec { Cell = spec.Cell }, workspace, new([], []), "surface", Box.Around(sites));
        var footprint = new Footprint(sites);

        // Each quantity is held at every cell: the summaries, the classes, and at most every pair of classes.
        int[] classes = [.. responses.Select(response => response.Classes?.Names.Length ?? 0)];
        int most = Math.Min(
            MostCells,
            MostValues
                / (
                    9 * classes.Length
                    + classes.Sum()
                    + TargetResult.PairsOf(classes.Length).Sum(pair => classes[pair.First] * classes[pair.Second])
                )
        );
        int[] nearest =
            grid.Frame.Count <= most
                ? Array.ConvertAll(grid.Frame.Sites, footprint.Nearest)
                : throw inputs.Error(
                    "surface.cell",
                    $"this gives {grid.Frame.Count:N0} cells, and the limit is {most:N0}. Use larger cells."
                );
        int[] cells = [.. Enumerable.Range(0, nearest.Length).Where(cell => nearest[cell] >= 0)];
        return cells.Length > 0
            ? new(grid, cells, usable.At(nearest.At(cells)))
            : throw inputs.Error(
                "surface.cell",
                "no cell of this size has its centre near a target, and inside the window. Use smaller cells."
            );
    }
}
