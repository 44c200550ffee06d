using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

internal static class Hull
{
    /// <summary>Of the convex hull of some sites.</summary>
    public static Site[] Vertices(Site[] sites) =>
        [
            .. new ConvexHull([.. sites.Select(site => new Coordinate(site.X, site.Y))], GeometryFactory.Default)
                .GetConvexHull()
                .Coordinates.Select(vertex => new Site(vertex.X, vertex.Y)),
        ];
}
