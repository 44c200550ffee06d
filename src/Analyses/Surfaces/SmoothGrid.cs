using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The grid onto which the results at scattered targets are interpolated.</summary>
/// <param name="Cells">The cells that the targets cover.</param>
/// <param name="Nearest">For each of those, the nearest target.</param>
internal sealed record SmoothGrid(UsableTargets Grid, int[] Cells, int[] Nearest)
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
        UsableTargets? targets
    )
    {
        if (spec is null)
        {
            return null;
        }

        if (spec.Cell is null || targets is not { Set: PointTargets, Count: >= LeastTargets and <= MostTargets })
        {
            throw inputs.Error(
                "surface",
                spec.Cell is null
                    ? "give the size of its cells, as in {cell: 500}."
                    : $"it interpolates the results at {LeastTargets} to {MostTargets:N0} points from 'targets.file'. Give such a file, or remove this key."
            );
        }

        int[] usable = targets[..];
        Site[] sites = targets.Set.Read(usable).Sites;
        var grid = new UsableTargets(
            new GridTargets(
                inputs,
                new TargetsSpec { Cell = spec.Cell },
                workspace,
                new([], []),
                TargetSet.MostHeldCells,
                "surface",
                Box.Around(sites)
            ),
            _ => []
        );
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
            grid.Count <= most
                ? Array.ConvertAll(grid.Set.Read(grid[..]).Sites, footprint.Nearest)
                : throw inputs.Error("surface.cell", $"this gives {grid.Count:N0} cells, and the limit is {most:N0}. Use larger cells.");
        int[] cells = [.. Enumerable.Range(0, nearest.Length).Where(cell => nearest[cell] >= 0)];
        return cells.Length > 0
            ? new(grid, grid[..].At(cells), usable.At(nearest.At(cells)))
            : throw inputs.Error(
                "surface.cell",
                "no cell of this size has its centre near a target, and inside the window. Use smaller cells."
            );
    }
}
