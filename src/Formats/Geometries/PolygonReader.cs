using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO;

namespace ActorGeo.Formats.Geometries;

/// <param name="Features">The polygons of each record, in the file's order. One that is no area has none.</param>
/// <param name="System">Null when the file does not say.</param>
internal sealed record PolygonFile(IReadOnlyList<Polygon[]> Features, CoordinateSystem? System)
{
    public IReadOnlyList<Polygon> Polygons { get; } = [.. Features.SelectMany(feature => feature)];
}

/// <summary>Reads the polygons of a GeoJSON file, a Shapefile, a GeoPackage or well-known text. Open rings are closed.</summary>
internal static class PolygonReader
{
    public const int MaxNesting = 32;

    /// <param name="projection">The contents of a Shapefile's .prj.</param>
    /// <param name="layer">Of a GeoPackage.</param>
    /// <param name="key">Where the job can name the layer.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or holds no polygon.</exception>
    public static PolygonFile Read(string name, byte[] bytes, byte[]? projection, string? layer = null, string key = "window")
    {
        PolygonFile file =
            GeoPackage.Is(bytes) ? GeoPackage.Polygons(name, bytes, layer, key)
            : Shapefile.Is(name) ? Shapefile.Polygons(name, bytes, projection)
            : GeoJsonFile.Is(bytes) ? GeoJsonFile.Polygons(name, bytes)
            : Damage.Guard(name, "GeoJSON, a Shapefile, a GeoPackage or WKT", () => ReadWkt(TextDecoder.Decode(name, bytes).Trim()));
        return file.Polygons.Count > 0
            ? file
            : throw new InvalidDataException($"{name} holds no polygon. Give polygons, not points or lines.");
    }

    /// <param name="rings">The outer one first.</param>
    public static Polygon Closed(IEnumerable<IEnumerable<Site>> rings)
    {
        LinearRing[] closed =
        [
            .. rings.Select(ring =>
            {
                var vertices = new CoordinateList([.. ring.Select(site => new Coordinate(site.X, site.Y))], true);
                vertices.CloseRing();
                return new LinearRing(vertices.ToCoordinateArray());
            }),
        ];
        return new Polygon(closed[0], closed[1..]);
    }

    public static Polygon[] Polygons(Geometry geometry) =>
        [.. PolygonExtracter.GetPolygons(geometry).Cast<Polygon>().Where(p => !p.IsEmpty)];

    private static PolygonFile ReadWkt(string text)
    {
        int depth = 0;
        foreach (char letter in text)
        {
            depth += (letter == '(' ? 1 : 0) - (letter == ')' ? 1 : 0);
            if (depth > MaxNesting)
            {
                throw new FormatException($"it is nested more than {MaxNesting} deep");
            }
        }

        Geometry geometry = new WKTReader { FixStructure = true }.Read(text);
        Geometry[] features =
            geometry.OgcGeometryType == OgcGeometryType.GeometryCollection ? ((GeometryCollection)geometry).Geometries : [geometry];
        return new([.. features.Select(Polygons)], null);
    }
}
