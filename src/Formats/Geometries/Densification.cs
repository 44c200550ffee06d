using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <summary>
/// Converts polygons and lines to another system, in which their straight edges are curves. An edge is halved until its chords follow the
/// curve, so short edges, and all edges under a conversion that bends nothing, gain no vertex.
/// </summary>
internal sealed class Densification
{
    /// <summary>How far a chord may stray from its curve, as a share of the polygons' diagonal.</summary>
    private const double RelativeTolerance = 1e-6;

    /// <summary>In working units. Conversions are no more exact than a centimetre.</summary>
    private const double LeastTolerance = 0.01;

    /// <summary>Ends the halving where a projection is torn, and no chord can follow it.</summary>
    private const int MostHalvings = 16;

    private readonly Func<Site, Site> _convert;
    private readonly double _tolerance;
    private int _added;

    private Densification(Func<Site, Site> convert, double tolerance)
    {
        _convert = convert;
        _tolerance = tolerance;
    }

    /// <summary>Whether an edge that no chord can follow gets a gap, where a ring would have to stay closed.</summary>
    private bool BreaksAtTears { get; init; }

    /// <summary>Whether a vertex is a number, and small enough to compute with.</summary>
    public static bool IsInRange(Site site) => Math.Abs(site.X) + Math.Abs(site.Y) < 1e15;

    /// <summary>Null if some part of an edge has no image.</summary>
    /// <exception cref="InvalidDataException">The edges need too many vertices.</exception>
    public static Polygon[]? Convert(Polygon[] polygons, Func<Site, Site> convert)
    {
        Vertex[] Vertices(LinearRing ring) => [.. Rings.Sites(ring).Select(site => new Vertex(site, convert(site)))];
        Vertex[][][] sparse = [.. polygons.Select(polygon => polygon.Holes.Prepend(polygon.Shell).Select(Vertices).ToArray())];
        Site[] images = [.. sparse.SelectMany(rings => rings).SelectMany(ring => ring).Select(vertex => vertex.Image)];
        if (!images.All(IsInRange))
        {
            return null;
        }

        var densification = new Densification(convert, Math.Max(LeastTolerance, RelativeTolerance * Box.Around(images).Diagonal));
        List<Site>[][] dense = [.. sparse.Select(rings => rings.Select(densification.Follow).ToArray())];
        if (!dense.SelectMany(rings => rings).All(ring => ring.TrueForAll(IsInRange)))
        {
            return null;
        }

        var shape = new Shape();
        Array.ForEach(dense, shape.AddPolygon);
        return [.. shape.Polygons];
    }

    /// <summary>Where a line has no image, or the projection tears it, the result has a vertex that is not a number.</summary>
    /// <exception cref="InvalidDataException">The edges need too many vertices.</exception>
    public static List<Site> Convert(Site[] line, Func<Site, Site> convert)
    {
        Vertex[] sparse = [.. line.Select(site => new Vertex(site, convert(site)))];
        Site[] images = [.. sparse.Select(vertex => vertex.Image).Where(IsInRange)];
        if (images.Length == 0)
        {
            return [];
        }

        double tolerance = Math.Max(LeastTolerance, RelativeTolerance * Box.Around(images).Diagonal);
        return new Densification(convert, tolerance) { BreaksAtTears = true }.Follow(sparse);
    }

    private static double DistanceFromChord(Site site, Site start, Site end) =>
        new LineSegment(start.X, start.Y, end.X, end.Y).Distance(new Coordinate(site.X, site.Y));

    private List<Site> Follow(Vertex[] ring)
    {
        List<Site> images = [ring[0].Image];
        for (int end = 1; end < ring.Length; end++)
        {
            AddBetween(ring[end - 1], ring[end], MostHalvings, images);
            images.Add(ring[end].Image);
        }

        return images;
    }

    private void AddBetween(Vertex start, Vertex end, int halvings, List<Site> images)
    {
        Vertex At(double share)
        {
            var site = new Site(start.Site.X + share * (end.Site.X - start.Site.X), start.Site.Y + share * (end.Site.Y - start.Site.Y));
            return new(site, _convert(site));
        }

        bool IsOnChord(Vertex vertex) => DistanceFromChord(vertex.Image, start.Image, end.Image) <= _tolerance;
        if (halvings == 0 && BreaksAtTears)
        {
            images.Add(new(double.NaN, double.NaN));
        }

        if (halvings == 0 || start.Site == end.Site)
        {
            return;
        }

        // An edge that crosses the equator may bend like an S, and meet its chord in the middle.
        Vertex middle = At(0.5);
        if (IsOnChord(middle) && IsOnChord(At(0.25)))
        {
            return;
        }

        if (++_added > Shape.MaxVertices)
        {
            throw new InvalidDataException(
                $"The polygons need more than {Shape.MaxVertices:N0} vertices in the working system. "
                    + "Simplify them, or save them in that system."
            );
        }

        int left = IsInRange(middle.Image) ? halvings - 1 : 0;
        AddBetween(start, middle, left, images);
        images.Add(middle.Image);
        AddBetween(middle, end, left, images);
    }

    private readonly record struct Vertex(Site Site, Site Image);
}
