using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Interpolation;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MessagePack;

namespace ActorGeo.Analyses.Surfaces;

/// <param name="Rows">The results at the targets, by rank.</param>
/// <param name="Width">Of a row.</param>
[MessagePackObject]
internal sealed record SplinePlan(
    [property: Key(0)] AllTargets Targets,
    [property: Key(1)] BlobRange[] Rows,
    [property: Key(2)] int Width,
    [property: Key(3)] AllTargets Cells
);

/// <summary>
/// Units are columns of the rows. Each stores its spline at every cell, within the range of the values that it was given.
/// </summary>
internal sealed class SplineKernel : IKernel
{
    public const string Name = "surface.spline/2";

    private readonly IJobStorage _storage;
    private readonly Prepared<Scatter> _scatter;

    public SplineKernel(byte[] stageInput, IJobStorage storage)
    {
        _storage = storage;
        SplinePlan plan = Packing.Unpack<SplinePlan>(stageInput);
        _scatter = new(() => Read(plan, storage));
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        (Site[] targets, Rows rows, Site[] cells, int[] nearest, Box region) = _scatter.Value;
        double[] values = [.. Enumerable.Range(0, targets.Length).Select(target => rows[target][unit])];
        int[] known = [.. Enumerable.Range(0, values.Length).Where(target => double.IsFinite(values[target]))];
        Interval range = Interval.Of(values.At(known));
        MultilevelSpline? spline = known.Length > 0 ? new(targets.At(known), values.At(known), region, cancellation) : null;

        // A cell lacks whatever its nearest target lacks.
        double At(Site cell, int target) =>
            target < 0 ? double.NaN
            : double.IsFinite(values[target]) ? Math.Clamp(spline!.At(cell), range.Low, range.High)
            : values[target];
        return new(Packing.Pack(_storage.PutArray<double>([.. cells.Zip(nearest, At)])), []);
    }

    private static Scatter Read(SplinePlan plan, IJobStorage storage)
    {
        Site[] targets = plan.Targets.Read(storage).Frame.Sites;
        Site[] cells = plan.Cells.Read(storage).Frame.Sites;
        var rows = new Rows(new double[targets.Length * plan.Width], targets.Length, plan.Width);
        storage.Read(plan.Rows, rows.Values);
        int[] nearest = Array.ConvertAll(cells, new Footprint(targets).Nearest);
        Box region = Box.Around([.. targets.Where((_, target) => rows.HasResult(target)), .. cells.Where((_, cell) => nearest[cell] >= 0)]);
        return new(targets, rows, cells, nearest, region);
    }

    /// <param name="Nearest">For each cell, the nearest target, or −1 where the targets do not cover it.</param>
    private sealed record Scatter(Site[] Targets, Rows Rows, Site[] Cells, int[] Nearest, Box Region);
}
