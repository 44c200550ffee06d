using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Interpolation;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MessagePack;

namespace ActorGeo.Analyses.Surfaces;

[MessagePackObject]
internal sealed record SplinePlan([property: Key(0)] PlacesData Targets, [property: Key(1)] PlacesData Cells);

/// <summary>Units are quantities: a value at each target in, a value at each cell out, within the range of those given.</summary>
internal sealed class SplineKernel : IKernel
{
    public const string Name = "surface.spline/1";

    private readonly Site[] _targets,
        _cells;
    private readonly Box _region;

    public SplineKernel(byte[] stageInput)
    {
        SplinePlan plan = Packing.Unpack<SplinePlan>(stageInput);
        (_targets, _cells) = (plan.Targets.ToSites(), plan.Cells.ToSites());
        _region = Box.Around([.. _targets, .. _cells]);
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        double[] values = Packing.Unpack<double[]>(input);
        int[] known = [.. Enumerable.Range(0, values.Length).Where(target => double.IsFinite(values[target]))];
        Interval range = Interval.Of(values.At(known));
        MultilevelSpline? spline = known.Length > 0 ? new(_targets.At(known), values.At(known), _region, cancellation) : null;
        return new(
            Packing.Pack(
                Array.ConvertAll(_cells, cell => spline is null ? double.NaN : Math.Clamp(spline.At(cell), range.Low, range.High))
            ),
            []
        );
    }
}
