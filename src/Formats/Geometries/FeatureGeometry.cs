using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <summary>The geometry of a <see cref="Feature"/>, from the forms in which results hold places. Null gives null.</summary>
internal static class FeatureGeometry
{
    public static Geometry? Point(double? x, double? y) => x is null || y is null ? null : new Point(x.Value, y.Value);

    public static Geometry? Polygons(string? wkt) => wkt is null ? null : Multiple(WktFile.ShapeOf(wkt));

    public static Geometry? Polygons(byte[]? wkb) => wkb is null ? null : Multiple(BinaryGeometry.ReadWellKnown(wkb));

    private static MultiPolygon Multiple(Shape shape) => new([.. shape.Polygons]);
}
