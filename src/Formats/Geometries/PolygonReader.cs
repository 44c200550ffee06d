using System.Text.Json;
using ActorGeo.Formats.Coordinates;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;

namespace ActorGeo.Formats.Geometries;

/// <param name="Features">The polygons of each record, in the file's order. One that is no area has none.</param>
/// <param name="System">Null when the file does not say.</param>
internal sealed record PolygonFile(IReadOnlyList<Polygon[]> Features, CoordinateSystem? System)
{
    public IReadOnlyList<Polygon> Polygons { get; } = [.. Features.SelectMany(feature => feature)];
}

/// <summary>Reads the polygons of a GeoJSON file, a Shapefile or well-known text. Open rings are closed.</summary>
internal static class PolygonReader
{
    private const int MaxNesting = 32;

    /// <param name="projection">The contents of a Shapefile's .prj.</param>
    /// <exception cref="InvalidDataException">The file is damaged, or holds no polygon.</exception>
    public static PolygonFile Read(string name, byte[] bytes, byte[]? projection)
    {
        PolygonFile file;
        try
        {
            string? text = name.EndsWith(".shp", StringComparison.OrdinalIgnoreCase) ? null : TextDecoder.Decode(name, bytes).Trim();
            file =
                text is null ? ReadShapefile(name, bytes, projection)
                : text.StartsWith('{') ? ReadGeoJson(name, text)
                : ReadWkt(text);
        }
        catch (Exception fault) when (fault is not InvalidDataException)
        {
            // The libraries answer a damaged file with many kinds of exception.
            throw new InvalidDataException(
                $"{name} cannot be read as GeoJSON, a Shapefile or WKT: {fault.Message.TrimEnd('.')}. Export it again.",
                fault
            );
        }

        return file.Polygons.Count > 0
            ? file
            : throw new InvalidDataException($"{name} holds no polygon. Give polygons, not points or lines.");
    }

    private static PolygonFile ReadShapefile(string name, byte[] bytes, byte[]? projection)
    {
        using var stream = new MemoryStream(bytes);
        using var reader = NetTopologySuite.IO.Esri.Shp.Shp.OpenRead(
            stream,
            new() { GeometryBuilderMode = GeometryBuilderMode.QuickFixInvalidShapes }
        );
        var features = new List<Polygon[]>();
        while (reader.Read())
        {
            features.Add([.. Polygons(reader.Geometry)]);
        }

        return new(features, projection is null ? null : new CoordinateSystem(name, TextDecoder.Decode(name, projection).Trim()));
    }

    private static PolygonFile ReadWkt(string text)
    {
        static Polygon[][] Features(Geometry geometry) =>
            geometry.OgcGeometryType == OgcGeometryType.GeometryCollection
                ? [.. ((GeometryCollection)geometry).Geometries.Select(part => Polygons(part).ToArray())]
                :
                [
                    [.. Polygons(geometry)],
                ];
        int depth = 0;
        return text.Any(letter =>
            (
                depth +=
                    letter == '(' ? 1
                    : letter == ')' ? -1
                    : 0
            ) > MaxNesting
        )
            ? throw new FormatException($"it is nested more than {MaxNesting} deep")
            : new(Features(new WKTReader { FixStructure = true }.Read(text)), null);
    }

    private static PolygonFile ReadGeoJson(string name, string text)
    {
        using JsonDocument json = JsonDocument.Parse(text, new() { MaxDepth = MaxNesting });
        Polygon[][] features = json.RootElement.TryGetProperty("features", out JsonElement list)
            ? [.. list.EnumerateArray().Select(feature => Polygons(feature).ToArray())]
            :
            [
                [.. Polygons(json.RootElement)],
            ];
        if (json.RootElement.TryGetProperty("crs", out JsonElement crs) && crs.ValueKind == JsonValueKind.Object)
        {
            string code = crs.GetProperty("properties").GetProperty("name").GetString()!.Split(':')[^1];
            return new(
                features,
                (code == "CRS84" ? CoordinateSystem.LonLat : CoordinateSystem.Parse(code))
                    ?? throw new InvalidDataException(
                        $"{name} is in the unknown system {code}. Save it in longitude and latitude. {CoordinateSystem.Known}"
                    )
            );
        }

        // The standard demands degrees, but projected files that do not say so are common.
        return new(
            features,
            features.SelectMany(feature => feature).All(p => p.Coordinates.All(c => Math.Abs(c.X) <= 360 && Math.Abs(c.Y) <= 90))
                ? CoordinateSystem.LonLat
                : null
        );
    }

    /// <summary>Walks the JSON itself, because the GeoJSON library refuses rings that are left open.</summary>
    private static IEnumerable<Polygon> Polygons(JsonElement json) =>
        json.ValueKind == JsonValueKind.Null
            ? []
            : json.GetProperty("type").GetString() switch
            {
                "FeatureCollection" => json.GetProperty("features").EnumerateArray().SelectMany(Polygons),
                "Feature" => Polygons(json.GetProperty("geometry")),
                "GeometryCollection" => json.GetProperty("geometries").EnumerateArray().SelectMany(Polygons),
                "MultiPolygon" => json.GetProperty("coordinates").EnumerateArray().Select(ToPolygon),
                "Polygon" => [ToPolygon(json.GetProperty("coordinates"))],
                _ => [],
            };

    private static Polygon ToPolygon(JsonElement rings)
    {
        LinearRing[] closed =
        [
            .. rings
                .EnumerateArray()
                .Select(ring =>
                {
                    var vertices = new CoordinateList(
                        [.. ring.EnumerateArray().Select(p => new Coordinate(p[0].GetDouble(), p[1].GetDouble()))],
                        true
                    );
                    vertices.CloseRing();
                    return new LinearRing(vertices.ToCoordinateArray());
                }),
        ];
        return new Polygon(closed[0], closed[1..]);
    }

    private static IEnumerable<Polygon> Polygons(Geometry geometry) =>
        PolygonExtracter.GetPolygons(geometry).Cast<Polygon>().Where(p => !p.IsEmpty);
}
