using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Prepared;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO;
using NetTopologySuite.Operation.Overlay;
using NetTopologySuite.Operation.OverlayNG;

namespace ActorGeo.Formats.Geometries;

/// <summary>A part of the plane: polygons with holes. Its boundary is inside it.</summary>
internal sealed class Region
{
    private readonly Geometry _shape;
    private readonly Lazy<IndexedPointInAreaLocator> _locator;
    private readonly Lazy<IPreparedGeometry> _prepared;

    private Region(Geometry shape)
    {
        _shape = shape;
        _locator = new(() => new IndexedPointInAreaLocator(_shape));
        _prepared = new(() => PreparedGeometryFactory.Prepare(_shape));
    }

    public double Area => _shape.Area;

    public bool IsEmpty => Area == 0;

    public Box Bounds =>
        new(
            new(_shape.EnvelopeInternal.MinX, _shape.EnvelopeInternal.MaxX),
            new(_shape.EnvelopeInternal.MinY, _shape.EnvelopeInternal.MaxY)
        );

    /// <summary>Closed. Outer rings run anticlockwise, and holes clockwise.</summary>
    public IReadOnlyList<Site[]> Rings => [.. RingsOf(_shape)];

    /// <summary>The same rings, polygon by polygon, with each outer ring first.</summary>
    public IEnumerable<Site[][]> Polygons => PolygonsOf(_shape).Select(polygon => RingsOf(polygon).ToArray());

    /// <summary>Each polygon as a region of its own.</summary>
    public IEnumerable<Region> Parts => PolygonsOf(_shape).Select(polygon => new Region(polygon));

    /// <summary>A place well inside it.</summary>
    public Site Middle => _shape.InteriorPoint is var point ? new(point.X, point.Y) : default;

    /// <summary>The convex hull of some sites, grown by a margin.</summary>
    public static Region Hull(IEnumerable<Site> sites, double margin) =>
        new(
            new ConvexHull([.. sites.Select(site => new Coordinate(site.X, site.Y))], GeometryFactory.Default)
                .GetConvexHull()
                .Buffer(margin, 4)
        );

    /// <summary>What is inside an odd number of closed rings, which may be nested once; null if nothing is.</summary>
    public static Region? OfRings(IEnumerable<Site[]> rings)
    {
        Geometry[] areas =
        [
            .. rings
                .Where(ring => ring.Length > 3)
                .Select(ring =>
                    GeometryFactory.Default.CreatePolygon([.. ring.Append(ring[0]).Select(site => new Coordinate(site.X, site.Y))])
                )
                .Select(polygon => polygon.IsValid ? polygon : Mend(polygon))
                .OfType<Geometry>()
                .Where(area => !area.IsEmpty),
        ];
        IPreparedGeometry[] prepared = Array.ConvertAll(areas, PreparedGeometryFactory.Prepare);
        ILookup<bool, Geometry> isHole = areas.ToLookup(area =>
            prepared.Any(other =>
                other.Geometry != area && other.Geometry.EnvelopeInternal.Covers(area.EnvelopeInternal) && other.Covers(area)
            )
        );
        Geometry? shape = areas.Length == 0 ? null : OverlayNGRobust.Union(isHole[false]);
        return shape is null
            ? null
            : new(isHole[true].Aggregate(shape, (rest, hole) => OverlayNGRobust.Overlay(rest, hole, SpatialFunction.Difference)));
    }

    /// <summary>Of regions that do not overlap.</summary>
    public static Region Union(IEnumerable<Region> regions) =>
        new(new MultiPolygon([.. regions.SelectMany(region => PolygonsOf(region._shape))]));

    /// <summary>A rectangle in another system, whose sides may bend in this one.</summary>
    public static Region? Of(Box box, Func<Site, Site> convert)
    {
        var rectangle = (Polygon)GeometryFactory.Default.ToGeometry(new Envelope(box.X.Low, box.X.High, box.Y.Low, box.Y.High));
        return Of([(Polygon)NetTopologySuite.Densify.Densifier.Densify(rectangle, box.Diagonal / 50)], convert);
    }

    /// <summary>
    /// Polygons whose edges are straight in their own system, as they lie in another. Null if some part has no image there.
    /// </summary>
    public static Region? Of(IReadOnlyList<Polygon> polygons, CoordinateSystem source, CoordinateSystem target) =>
        OfEach([polygons], source, target).Single();

    /// <summary>The same for several features, each of which makes a region of its own.</summary>
    public static IEnumerable<Region?> OfEach(
        IEnumerable<IReadOnlyList<Polygon>> features,
        CoordinateSystem source,
        CoordinateSystem target
    )
    {
        Func<Site, Site> convert = source.To(target);
        Longitudes? longitudes = source.IsGeographic && !target.IsPlanar ? new(360 / source.Definition!.Unit, convert) : null;
        return features.Select(polygons => Of(longitudes?.Unwrap(polygons) ?? polygons, convert));
    }

    public static Region FromBinary(byte[] binary) => new(new WKBReader().Read(binary));

    /// <summary>As well-known binary.</summary>
    public byte[] ToBinary() => _shape.AsBinary();

    /// <summary>True if a whole box is inside, false if none of it is, and null if the outline may pass through it.</summary>
    public bool? Holds(Box box)
    {
        if (!box.Overlaps(Bounds))
        {
            return false;
        }

        Geometry rectangle = GeometryFactory.Default.ToGeometry(new Envelope(box.X.Low, box.X.High, box.Y.Low, box.Y.High));

        // A prepared geometry builds its indexes as it is used.
        lock (_prepared)
        {
            return _prepared.Value.Covers(rectangle) ? true
                : _prepared.Value.Intersects(rectangle) ? null
                : false;
        }
    }

    /// <summary>The part of the region inside a box.</summary>
    public Region Cut(Box box) =>
        Cut(new Region(GeometryFactory.Default.ToGeometry(new Envelope(box.X.Low, box.X.High, box.Y.Low, box.Y.High))));

    /// <summary>The part of the region inside another.</summary>
    public Region Cut(Region other) =>
        new(new MultiPolygon([.. PolygonsOf(OverlayNGRobust.Overlay(_shape, other._shape, SpatialFunction.Intersection))]));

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

    public bool Contains(Site site) => site.IsFinite && Holds(site) != false;

    /// <summary>True inside, false outside, and null on the outline.</summary>
    public bool? Holds(Site site) =>
        _locator.Value.Locate(new Coordinate(site.X, site.Y)) switch
        {
            Location.Interior => true,
            Location.Exterior => false,
            _ => null,
        };

    private static Region? Of(IReadOnlyList<Polygon> polygons, Func<Site, Site> convert)
    {
        if (!polygons.SelectMany(polygon => polygon.Coordinates).All(vertex => Densification.IsInRange(new(vertex.X, vertex.Y))))
        {
            return null;
        }

        // Neighbours are joined, and crossings mended, while their edges are straight: once bent, shared edges would part in slivers.
        Geometry? joined = polygons is [{ IsValid: true } only] ? only : Mend(new MultiPolygon([.. polygons]));
        if (joined is null || Densification.Convert([.. PolygonsOf(joined)], convert) is not { } converted)
        {
            return null;
        }

        Geometry shape = converted is [var single] ? single : new MultiPolygon(converted);
        return (shape.IsValid ? shape : Mend(shape)) is { } valid ? new Region(valid) : null;
    }

    /// <summary>Null for coordinates so odd, such as 1e-300, that the library cannot node their edges.</summary>
    private static Geometry? Mend(Geometry shape)
    {
        try
        {
            return GeometryFixer.Fix(shape);
        }
        catch (Exception fault) when (fault is ArgumentException or TopologyException)
        {
            return null;
        }
    }

    private static IEnumerable<Polygon> PolygonsOf(Geometry shape) =>
        PolygonExtracter.GetPolygons(shape).Cast<Polygon>().Where(polygon => !polygon.IsEmpty);

    private static IEnumerable<Site[]> RingsOf(Geometry shape) =>
        PolygonsOf(shape)
            .SelectMany(polygon =>
                polygon.Holes.Select(hole => Sites(hole, hole.IsCCW)).Prepend(Sites(polygon.Shell, !polygon.Shell.IsCCW))
            );

    private static Site[] Sites(LinearRing ring, bool reverse) =>
        [.. (reverse ? Enumerable.Reverse(ring.Coordinates) : ring.Coordinates).Select(c => new Site(c.X, c.Y))];

    /// <param name="Text">Well-known text.</param>
    internal sealed record Part(double Area, string Text, IReadOnlyList<Site[]> Rings);
}
