using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <summary>
/// Makes the longitudes of polygons continuous across the 180° meridian, so that their edges are straight in the numbers, and halves
/// that were cut at the meridian meet again.
/// </summary>
/// <param name="turn">A whole circle, in the polygons' unit of angle.</param>
/// <param name="project">To the working system, which is centred on the region of study.</param>
internal sealed class Longitudes(double turn, Func<Site, Site> project)
{
    public IReadOnlyList<Polygon> Unwrap(IReadOnlyList<Polygon> polygons)
    {
        // Longitudes within half a turn cannot jump. Those beyond a turn are none, and their conversion refuses them.
        Envelope extent = new MultiPolygon([.. polygons]).EnvelopeInternal;
        if (extent.Width <= turn / 2 || !(Math.Max(-extent.MinX, extent.MaxX) <= 2 * turn))
        {
            return polygons;
        }

        var shape = new Shape();
        double reference = Middle(Unwrap(polygons.MaxBy(polygon => polygon.Area)!.Shell));
        foreach (Polygon polygon in polygons)
        {
            List<Site> shell = MoveNear(Unwrap(polygon.Shell), reference);
            double middle = Middle(shell);
            shape.AddPolygon(polygon.Holes.Select(hole => MoveNear(Unwrap(hole), middle)).Prepend(shell));
        }

        return shape.Polygons;
    }

    private static double Middle(List<Site> ring) => (ring.Min(site => site.X) + ring.Max(site => site.X)) / 2;

    private List<Site> MoveNear(List<Site> ring, double longitude)
    {
        double shift = turn * Math.Round((longitude - Middle(ring)) / turn);
        return ring.ConvertAll(site => site with { X = site.X + shift });
    }

    private List<Site> Unwrap(LinearRing closed)
    {
        Site[] ring = Rings.Sites(closed);
        List<Site> unwrapped = [ring[0]];
        int turns = 0;
        for (int end = 1; end < ring.Length; end++)
        {
            if (CrossesMeridian(ring, end))
            {
                turns -= Math.Sign(ring[end].X - ring[end - 1].X);
            }

            unwrapped.Add(ring[end] with { X = ring[end].X + turns * turn });
        }

        // A ring that goes right round the Earth encloses the nearer pole.
        if (turns != 0)
        {
            double pole = Math.CopySign(turn / 4, ring.Average(site => site.Y));
            unwrapped.AddRange([unwrapped[^1] with { Y = pole }, unwrapped[0] with { Y = pole }]);
        }

        return unwrapped;
    }

    /// <summary>Whether an edge such as that from 179° to -179° goes the short way round, and not the way that its numbers do.</summary>
    private bool CrossesMeridian(Site[] ring, int endIndex)
    {
        Site start = ring[endIndex - 1];
        Site end = ring[endIndex];
        double span = Math.Abs(end.X - start.X);
        if (span <= turn / 2)
        {
            return false;
        }

        if (span == turn)
        {
            // Between two sides along the meridian, it is the edge of a belt round the Earth. Otherwise it is one place written twice.
            Site before = ring[endIndex >= 2 ? endIndex - 2 : ^2];
            Site after = ring[endIndex + 1 < ring.Length ? endIndex + 1 : 1];
            return before.X != start.X || after.X != end.X;
        }

        // The way that is meant passes the region of study, and so lies nearer to the edge's chord in the working system.
        Site from = project(start);
        Site to = project(end);
        var chord = new Site((from.X + to.X) / 2, (from.Y + to.Y) / 2);
        var middle = new Site((start.X + end.X) / 2, (start.Y + end.Y) / 2);
        return !(project(middle).DistanceTo(chord) < project(middle with { X = middle.X + turn / 2 }).DistanceTo(chord));
    }
}
