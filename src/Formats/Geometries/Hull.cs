using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <summary>The convex hull of some sites.</summary>
internal sealed class Hull(Site[] sites)
{
    private readonly Geometry _shape = new ConvexHull(
        [.. sites.Select(site => new Coordinate(site.X, site.Y))],
        GeometryFactory.Default
    ).GetConvexHull();

    public Site[] Vertices => [.. _shape.Coordinates.Select(vertex => new Site(vertex.X, vertex.Y))];

    /// <summary>Null when the sites lie on one line.</summary>
    public Region? Inside => _shape is Polygon polygon ? new([polygon]) : null;
}
