using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Index.Strtree;

namespace ActorGeo.Formats.Geometries;

/// <summary>Makes polygons of rings, for the formats that do not say which hole belongs to which outer ring.</summary>
internal sealed class Rings
{
    private readonly LinearRing[] _rings;
    private readonly double[] _areas;

    /// <summary>For each ring, the smallest one that holds it, or -1.</summary>
    private readonly int[] _parents;

    public Rings(IEnumerable<IEnumerable<Site>> rings)
    {
        _rings = [.. rings.Select(Close).OfType<LinearRing>()];
        _areas = [.. _rings.Select(ring => Area.OfRing(ring.CoordinateSequence))];
        _parents = _rings.Length == 1 ? [-1] : FindParents();
    }

    /// <summary>Closes a ring that is open. It is null if it has too few vertices to enclose anything.</summary>
    public static LinearRing? Close(IEnumerable<Site> ring)
    {
        var vertices = new CoordinateList([.. ring.Select(site => new Coordinate(site.X, site.Y))], true);
        if (!vertices.TrueForAll(vertex => vertex.IsValid))
        {
            throw new FormatException("a vertex is not a number");
        }

        vertices.CloseRing();
        return vertices.Count < 4 ? null : new LinearRing(vertices.ToCoordinateArray());
    }

    public static Site[] Sites(LinearRing ring) => [.. ring.Coordinates.Select(vertex => new Site(vertex.X, vertex.Y))];

    /// <summary>
    /// Whether a ring crosses itself so much that its vertices cannot be in their order along it. The small loops that digitising
    /// leaves hardly change its signed area.
    /// </summary>
    public static bool IsTangled(IEnumerable<Site> ring)
    {
        if (Close(ring) is not { IsSimple: false } closed)
        {
            return false;
        }

        double enclosed = GeometryFixer.Fix(new Polygon(closed)).Area;
        return Math.Abs(Area.OfRing(closed.CoordinateSequence) - enclosed) > 0.02 * enclosed;
    }

    /// <summary>A ring inside another is a hole, and one inside a hole is an island, whichever way they run.</summary>
    public Polygon[] ByNesting()
    {
        int[] shells = new int[_rings.Length];
        foreach (int ring in LargestFirst())
        {
            int parent = _parents[ring];
            shells[ring] = parent >= 0 && shells[parent] == parent ? parent : ring;
        }

        return Assemble(shells);
    }

    /// <summary>
    /// The Shapefile's rule, as GDAL applies it. A clockwise ring is an outer one. An anticlockwise ring is a hole of the smallest
    /// clockwise one around it, and an outer ring itself if there is none.
    /// </summary>
    /// <param name="fillsHole">Whether an outer ring lies within another's area, as a hole that runs the wrong way does.</param>
    public Polygon[] ByDirection(out bool fillsHole)
    {
        fillsHole = false;
        bool[] isClockwise = [.. _rings.Select(ring => Area.OfRingSigned(ring.CoordinateSequence) > 0)];
        if (isClockwise.Count(true) == 1)
        {
            // The only clockwise ring takes all others as holes, even those that cross it. If it lies inside one, all are reversed.
            int only = Array.IndexOf(isClockwise, true);
            return _parents[only] >= 0 ? ByNesting() : Assemble([.. _rings.Select(_ => only)]);
        }

        int[] shells = new int[_rings.Length];
        foreach (int ring in LargestFirst())
        {
            int parent = _parents[ring];
            bool isHole = !isClockwise[ring] && parent >= 0 && isClockwise[shells[parent]];
            shells[ring] = isHole ? shells[parent] : ring;
            fillsHole |= !isHole && parent >= 0 && shells[parent] == parent;
        }

        return Assemble(shells);
    }

    /// <summary>The first vertex or middle of an edge that is not on the outer ring decides, since rings may touch.</summary>
    private static bool IsInside(LinearRing ring, IndexedPointInAreaLocator outer)
    {
        Coordinate[] vertices = ring.Coordinates;
        return vertices
                .Concat(vertices.Zip(vertices.Skip(1), (start, end) => new LineSegment(start, end).MidPoint))
                .Select(outer.Locate)
                .FirstOrDefault(location => location != Location.Boundary, Location.Exterior) == Location.Interior;
    }

    private IEnumerable<int> LargestFirst() => Enumerable.Range(0, _rings.Length).OrderByDescending(ring => _areas[ring]);

    private int[] FindParents()
    {
        var index = new STRtree<int>();
        for (int ring = 0; ring < _rings.Length; ring++)
        {
            index.Insert(_rings[ring].EnvelopeInternal, ring);
        }

        var locators = new IndexedPointInAreaLocator?[_rings.Length];
        long comparisons = 0;
        int Parent(LinearRing ring, int number)
        {
            IList<int> near = index.Query(ring.EnvelopeInternal);
            comparisons += near.Count;
            if (comparisons > Shape.MaxVertices)
            {
                throw new FormatException("too many of its rings overlap");
            }

            return near.Where(other => _areas[other] > _areas[number] && _rings[other].EnvelopeInternal.Covers(ring.EnvelopeInternal))
                .OrderBy(other => _areas[other])
                .FirstOrDefault(other => IsInside(ring, locators[other] ??= new(new Polygon(_rings[other]))), -1);
        }

        return [.. _rings.Select(Parent)];
    }

    /// <param name="shells">For each ring, the outer ring of its polygon.</param>
    private Polygon[] Assemble(int[] shells)
    {
        int[] all = [.. Enumerable.Range(0, _rings.Length)];
        ILookup<int, LinearRing> holes = all.Where(ring => shells[ring] != ring).ToLookup(ring => shells[ring], ring => _rings[ring]);
        return [.. all.Where(ring => shells[ring] == ring).Select(ring => new Polygon(_rings[ring], [.. holes[ring]]))];
    }
}
