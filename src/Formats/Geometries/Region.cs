using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Prepared;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Overlay;
using NetTopologySuite.Operation.OverlayNG;

namespace ActorGeo.Formats.Geometries;

/// <summary>A part of the plane: polygons with holes. Its boundary is inside it.</summary>
internal sealed class Region
{
    private readonly Geometry _shape;
    private readonly Lazy<IndexedPointInAreaLocator> _locator;
    private readonly Lazy<IPreparedGeometry> _prepared;

    /// <summary>Joins polygons, after mending any that cross themselves.</summary>
    public Region(IReadOnlyList<Polygon> polygons)
    {
        _shape = polygons is [{ IsValid: true } only] ? only : GeometryFixer.Fix(new MultiPolygon([.. polygons]));
        _locator = new(() => new IndexedPointInAreaLocator(_shape));
        _prepared = new(() => PreparedGeometryFactory.Prepare(_shape));
    }

    public bool IsEmpty => _shape.Area == 0;

    public Box Bounds =>
        new(
            new(_shape.EnvelopeInternal.MinX, _shape.EnvelopeInternal.MaxX),
            new(_shape.EnvelopeInternal.MinY, _shape.EnvelopeInternal.MaxY)
        );

    /// <summary>Closed. Outer rings run anticlockwise, and holes clockwise.</summary>
    public IReadOnlyList<Site[]> Rings => [.. RingsOf(_shape)];

    /// <summary>A rectangle in another system, whose sides may bend in this one.</summary>
    public static Region? Of(Box box, Func<Site, Site> convert)
    {
        var rectangle = (Polygon)GeometryFactory.Default.ToGeometry(new Envelope(box.X.Low, box.X.High, box.Y.Low, box.Y.High));
        return Of([(Polygon)NetTopologySuite.Densify.Densifier.Densify(rectangle, box.Diagonal / 50)], convert);
    }

    /// <summary>Null if some vertex cannot be converted.</summary>
    public static Region? Of(IReadOnlyList<Polygon> polygons, Func<Site, Site> convert)
    {
        Site[][][] rings =
        [
            .. polygons.Select(p =>
                p.Holes.Prepend(p.Shell).Select(r => r.Coordinates.Select(c => convert(new(c.X, c.Y))).ToArray()).ToArray()
            ),
        ];
        static LinearRing Ring(Site[] sites) => new([.. sites.Select(site => new Coordinate(site.X, site.Y))]);
        return rings.All(polygon => polygon.All(ring => ring.All(site => Math.Abs(site.X) + Math.Abs(site.Y) < 1e15)))
            ? new Region([.. rings.Select(polygon => new Polygon(Ring(polygon[0]), [.. polygon.Skip(1).Select(Ring)]))])
            : null;
    }

    /// <summary>The part of the region inside a convex ring.</summary>
    public Part Within(Site[] ring)
    {
        Geometry hull = new ConvexHull([.. ring.Select(site => new Coordinate(site.X, site.Y))], GeometryFactory.Default).GetConvexHull();
        Geometry part = _prepared.Value.ContainsProperly(hull)
            ? hull
            : GeometryFactory.Default.BuildGeometry(
                PolygonExtracter.GetPolygons(OverlayNGRobust.Overlay(_shape, hull, SpatialFunction.Intersection))
            );
        return new(part.Area, part.AsText(), [.. RingsOf(part)]);
    }

    public bool Contains(Site site) => site.IsFinite && _locator.Value.Locate(new Coordinate(site.X, site.Y)) != Location.Exterior;

    private static IEnumerable<Site[]> RingsOf(Geometry shape) =>
        PolygonExtracter
            .GetPolygons(shape)
            .Cast<Polygon>()
            .Where(polygon => !polygon.IsEmpty)
            .SelectMany(polygon =>
                polygon.Holes.Select(hole => Sites(hole, hole.IsCCW)).Prepend(Sites(polygon.Shell, !polygon.Shell.IsCCW))
            );

    private static Site[] Sites(LinearRing ring, bool reverse) =>
        [.. (reverse ? Enumerable.Reverse(ring.Coordinates) : ring.Coordinates).Select(c => new Site(c.X, c.Y))];

    /// <param name="Text">Well-known text.</param>
    internal sealed record Part(double Area, string Text, IReadOnlyList<Site[]> Rings);
}
