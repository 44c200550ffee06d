using System.Text;
using System.Text.Json;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <summary>Walks the JSON itself, because the GeoJSON library refuses rings that are left open.</summary>
internal static class GeoJsonFile
{
    private const int MaxValues = 20_000_000;

    /// <summary>Whether the text starts with a brace, in any encoding.</summary>
    public static bool Is(byte[] bytes) =>
        bytes.AsSpan().TrimStart([(byte)0xEF, (byte)0xBB, (byte)0xBF, (byte)0xFF, (byte)0xFE, .. "\0 \t\r\n"u8]) is [(byte)'{', ..];

    public static PolygonFile Polygons(string name, byte[] bytes) => Read(name, bytes, new(), root =>
        {
            Polygon[][] features = [.. Features(root).Select(feature => Polygons(feature).ToArray())];
            return new PolygonFile(
                features,
                System(
                    name,
                    Declared(root),
                    features.SelectMany(feature => feature).SelectMany(p => p.Coordinates).Select(c => new Site(c.X, c.Y))
                )
            );
        });

    public static Table Points(string name, byte[] bytes, TableOptions options) => Read(name, bytes, options, root =>
        {
            var table = new PointTable(name, bytes.Length);
            var columns = new OrderedDictionary<string, JsonElement>();
            var sites = new List<Site>();
            foreach (JsonElement feature in Features(root))
            {
                Site[]? points = Points(feature);
                table.Begin(points);
                sites.AddRange(points!);
                for (int column = 0; column < columns.Count; column++)
                {
                    columns.SetAt(column, default);
                }

                if (feature.TryGetProperty("properties", out JsonElement properties) && properties.ValueKind == JsonValueKind.Object)
                {
                    foreach (JsonProperty property in properties.EnumerateObject())
                    {
                        columns[property.Name.Trim()] = property.Value;
                    }
                }

                foreach (JsonElement value in columns.Values)
                {
                    if (value.ValueKind == JsonValueKind.Number)
                    {
                        table.Cells.Add(value.GetDouble());
                    }
                    else
                    {
                        table.Cells.Add(value.ToString());
                    }
                }

                table.End();
            }

            string? declared = Declared(root);
            return table.Build(columns.Keys, () => System(name, declared, sites), options);
        });

    private static T Read<T>(string name, byte[] bytes, TableOptions options, Func<JsonElement, T> read) =>
        Damage.Guard(name, "GeoJSON", () =>
        {
            if (bytes.AsSpan().Count((byte)',') + bytes.AsSpan().Count((byte)'[') + bytes.AsSpan().Count((byte)'{') > MaxValues)
            {
                throw new InvalidDataException(
                    $"{name} is past the limit of {MaxValues:N0} values. Simplify it, or save it as a GeoPackage."
                );
            }

            byte[] utf8 =
                options.Encoding is null && bytes is [(byte)'{', not 0, ..] && TextDecoder.Guess(bytes) == Encoding.UTF8
                    ? bytes
                    : Encoding.UTF8.GetBytes(TextDecoder.Decode(name, bytes, options.Encoding, options.Key, options.Warn));
            using JsonDocument json = JsonDocument.Parse(
                utf8,
                new()
                {
                    MaxDepth = PolygonReader.MaxNesting,
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                }
            );
            return json.RootElement.TryGetProperty("type", out _) ? read(json.RootElement) : throw new FormatException("it has no 'type'");
        });

    private static JsonElement[] Features(JsonElement root) =>
        root.TryGetProperty("features", out JsonElement list) ? [.. list.EnumerateArray()] : [root];

    private static string? Declared(JsonElement root) =>
        root.TryGetProperty("crs", out JsonElement crs) && crs.ValueKind == JsonValueKind.Object
            ? (
                crs.GetProperty("properties").TryGetProperty("code", out JsonElement code)
                    ? code
                    : crs.GetProperty("properties").GetProperty("name")
            ).ToString()
            : null;

    /// <summary>The standard demands degrees, but projected files that do not say so are common.</summary>
    private static CoordinateSystem? System(string name, string? declared, IEnumerable<Site> sites) =>
        declared is not null
            ? CoordinateSystem.Parse(declared)
                ?? throw new InvalidDataException(
                    $"{name} is in the unknown system {declared}. Save it in longitude and latitude. {CoordinateSystem.Known}"
                )
        : sites.All(site => Math.Abs(site.X) <= 360 && Math.Abs(site.Y) <= 90) ? CoordinateSystem.LonLat
        : null;

    private static Site Position(JsonElement pair) => new(Number(pair[0]), Number(pair[1]));

    private static double Number(JsonElement value) =>
        value.ValueKind == JsonValueKind.Number
            ? value.GetDouble()
            : Numerals.Parse(value.ToString(), '.') ?? throw new FormatException("a coordinate is not a number");

    private static Site[]? Points(JsonElement json) =>
        json.ValueKind == JsonValueKind.Null
            ? []
            : json.GetProperty("type").GetString() switch
            {
                "Feature" => json.TryGetProperty("geometry", out JsonElement geometry) ? Points(geometry) : [],
                "Point" => json.GetProperty("coordinates").GetArrayLength() == 0 ? [] : [Position(json.GetProperty("coordinates"))],
                "MultiPoint" => [.. json.GetProperty("coordinates").EnumerateArray().Select(Position)],
                "LineString" or "MultiLineString" or "Polygon" or "MultiPolygon" or "GeometryCollection" => null,
                var type => throw new FormatException($"'{type}' is not one of its types, such as Feature and Point"),
            };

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

    private static Polygon ToPolygon(JsonElement rings) =>
        PolygonReader.Closed(rings.EnumerateArray().Select(ring => ring.EnumerateArray().Select(Position)));
}
