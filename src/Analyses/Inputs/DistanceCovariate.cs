using ActorGeo.Contracts;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The distance in the working system to the nearest point, line or polygon of a file. It is zero inside a polygon.</summary>
internal sealed class DistanceCovariate : Covariate
{
    private readonly SegmentTree _segments;
    private readonly PolygonIndex? _polygons;
    private readonly Func<Site, Site> _toFile;

    public DistanceCovariate(CovariateData data, InputFile file, TableOptions options, CovariateSystems systems)
        : base(data)
    {
        FeatureSet features = FeatureSet.Read(file, options);
        CoordinateSystem own = systems.Declared ?? features.System ?? systems.Assumed;
        System = systems.Working;
        Segment[] segments = [.. features.Segments(own, System).Take(Shape.MaxVertices + 1)];
        if (segments.Length is 0 or > Shape.MaxVertices)
        {
            throw new InputException(
                segments.Length == 0
                    ? $"No feature of {file.Name} has a place in {System.Name}. Give the file's true system as '{data.Key}.crs'."
                    : $"{file.Name} needs more than {Shape.MaxVertices:N0} vertices in {System.Name}. Crop or simplify it."
            );
        }

        _segments = new(segments);
        _polygons = features.Polygons.Count == 0 ? null : new([features.Polygons], own, System);
        _toFile = System.To(own);
    }

    public override CoordinateSystem System { get; }

    public override long Bytes => _segments.Bytes + (_polygons?.Bytes ?? 0);

    public override Func<Site, double> ForOneThread() => site => _polygons?.FeatureAt(_toFile(site)) >= 0 ? 0 : _segments.DistanceTo(site);

    public override void WarnIfFar(JobInputs inputs, Box study)
    {
        if (!study.Grow(study.Diagonal).Overlaps(_segments.Bounds))
        {
            inputs.Warn(
                $"Every feature of {Data.Path} lies far from the data. If none should, check for swapped x and y, "
                    + $"or give the file's true system as '{Data.Key}.crs'."
            );
        }
    }
}
