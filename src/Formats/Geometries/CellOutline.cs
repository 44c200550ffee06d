using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO;
using NetTopologySuite.Operation.OverlayNG;

namespace ActorGeo.Formats.Geometries;

/// <summary>The outline of some cells of a grid. It is built in whole columns and rows, so its unions are exact.</summary>
internal static class CellOutline
{
    /// <summary>As well-known binary, for <see cref="Join"/>.</summary>
    /// <param name="cells">Rising.</param>
    public static byte[] Of(IReadOnlyList<int> cells, int columns)
    {
        // A run of cells lengthens the rectangle above it, if that is just as wide.
        var rectangles = new List<Envelope>();
        var open = new Dictionary<(int Column, int Length), Envelope>();
        for (int first = 0; first < cells.Count;)
        {
            (int row, int column) = Math.DivRem(cells[first], columns);
            int length = 1;
            while (first + length < cells.Count && column + length < columns && cells[first + length] == cells[first] + length)
            {
                length++;
            }

            if (open.TryGetValue((column, length), out Envelope? above) && above.MaxY == row)
            {
                above.ExpandToInclude(column, row + 1);
            }
            else
            {
                rectangles.Add(new(column, column + length, row, row + 1));
                open[(column, length)] = rectangles[^1];
            }

            first += length;
        }

        return OverlayNGRobust.Union(rectangles.Select(GeometryFactory.Default.ToGeometry)).AsBinary();
    }

    /// <summary>Dissolves outlines into one region, with a vertex at each corner so that neighbours still meet in another system.</summary>
    public static Region Join(IEnumerable<byte[]> outlines, Grid grid)
    {
        var reader = new WKBReader();
        Geometry union = OverlayNGRobust.Union(outlines.Select(reader.Read).SelectMany(PolygonExtracter.GetPolygons));
        IEnumerable<Site> Corners(Coordinate from, Coordinate to) =>
            Enumerable
                .Range(0, (int)from.Distance(to))
                .Select(step => new Site(
                    grid.Left + (from.X + step * Math.Sign(to.X - from.X)) * grid.CellWidth,
                    grid.Top - (from.Y + step * Math.Sign(to.Y - from.Y)) * grid.CellHeight
                ));
        IEnumerable<Site> Placed(LineString ring) => ring.Coordinates.Zip(ring.Coordinates.Skip(1), Corners).SelectMany(side => side);

        var shape = new Shape();
        foreach (Polygon polygon in PolygonExtracter.GetPolygons(union).Cast<Polygon>())
        {
            shape.AddPolygon(polygon.Holes.Prepend(polygon.Shell).Select(Placed));
        }

        return Region.FromBinary(new MultiPolygon([.. shape.Polygons]).AsBinary());
    }
}
