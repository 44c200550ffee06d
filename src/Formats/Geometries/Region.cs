using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;

namespace ActorGeo.Formats.Geometries;

/// <summary>A part of the plane: polygons with holes. Its boundary is inside it.</summary>
internal sealed class Region
{
    private readonly Geometry _shape;
    private readonly Lazy<IndexedPointInAreaLocator> _locator;

    /// <summary>Joins polygons, after mending any that cross themselves.</summary>
    public Region(IReadOnlyList<Polygon> polygons)
    {
        _shape = polygons is [{ IsValid: true } only] ? only : GeometryFixer.Fix(new MultiPolygon([.. polygons]));
        _locator = new(() => new IndexedPointInAreaLocator(_shape));
    }

    public bool IsEmpty => _shape.Area == 0;

    public Box Bounds =>
        new(
            new(_shape.EnvelopeInternal.MinX, _shape.EnvelopeInternal.MaxX),
            new(_shape.EnvelopeInternal.MinY, _shape.EnvelopeInternal.MaxY)
        );

    public IReadOnlyList<Site[]> Rings =>
        [.. LinearComponentExtracter.GetLines(_shape).Select(ring => ring.Coordinates.Select(c => new Site(c.X, c.Y)).ToArray())];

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

    public bool Contains(Site site) => site.IsFinite && _locator.Value.Locate(new Coordinate(site.X, site.Y)) != Location.Exterior;
}
