using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <summary>A feature's geometry, with its collections flattened. A null or empty geometry has no parts.</summary>
internal sealed class Shape
{
    /// <summary>How deep collections may lie within each other.</summary>
    public const int MaxNesting = 32;

    /// <summary>The most vertices that a file's polygons may have, once their arcs and bent edges are drawn.</summary>
    public const int MaxVertices = 20_000_000;

    public List<Site> Points { get; init; } = [];

    /// <summary>A line may be parsed only as it is enumerated, so a fault in one does no harm to a job that needs no lines.</summary>
    public List<IEnumerable<Site>> Lines { get; } = [];

    public List<Polygon> Polygons { get; } = [];

    /// <summary>Whether some part is a line or an area.</summary>
    public bool HasEdges { get; set; }

    /// <summary>Whether it has the points that a table needs, the polygons that a window does, or anything to measure from.</summary>
    public bool Holds(Content content) =>
        content switch
        {
            Content.Table => Points.Count > 0,
            Content.Polygons => Polygons.Count > 0,
            _ => Points.Count + Lines.Count + Polygons.Count > 0,
        };

    public void AddLine(IEnumerable<Site> vertices)
    {
        HasEdges = true;
        Lines.Add(vertices);
    }

    /// <summary>Adds a polygon, unless its outer ring is too short to enclose anything.</summary>
    /// <param name="rings">The outer ring, then the holes. Each may be open.</param>
    public void AddPolygon(IEnumerable<IEnumerable<Site>> rings)
    {
        HasEdges = true;
        if (rings.Select(Rings.Close).ToArray() is [{ } shell, .. var holes])
        {
            Polygons.Add(new Polygon(shell, [.. holes.OfType<LinearRing>()]));
        }
    }
}
