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

    public static PolygonFile Polygons(InputFile file, TableOptions options) => Read(file.Name, file.Bytes, options, root =>
        {
            Polygon[][] features = [.. Features(root).Select(feature => ShapeOf(feature).Polygons.ToArray())];
            IEnumerable<Site> vertices = features.SelectMany(feature => feature).SelectMany(polygon => Rings.Sites(polygon.Shell));
            return new PolygonFile(features, System(file.Name, Declared(root), vertices));
        });

    public static FeatureSet AllFeatures(InputFile file, TableOptions options) => Read(file.Name, file.Bytes, options, root =>
        {
            FeatureSet features = FeatureSet.Of(Features(root).Select(ShapeOf), null);
            return features with { System = System(file.Name, Declared(root), features.Paths.SelectMany(path => path)) };
        });

    public static Table Points(InputFile file, TableOptions options) => Read(file.Name, file.Bytes, options, root =>
        {
            var table = new PointTable(file.Name, file.Bytes.Length);
            var columns = new OrderedDictionary<string, JsonElement>();
            var sites = new List<Site>();
            void CopyProperties(Cells cells)
            {
                foreach (JsonElement value in columns.Values)
                {
                    if (value.ValueKind == JsonValueKind.Number)
                    {
                        cells.Add(value.GetDouble());
                    }
                    else
                    {
                        cells.Add(value.ToString());
                    }
                }
            }

            foreach (JsonElement feature in Features(root))
            {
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

                Shape shape = options.OfPolygons ? new() : ShapeOf(feature);
                sites.AddRange(shape.Points);
                table.Add(shape, CopyProperties);
            }

            string? declared = Declared(root);
            return table.Build(columns.Keys, () => System(file.Name, declared, sites), options);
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
                    MaxDepth = Shape.MaxNesting,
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

    private static Shape ShapeOf(JsonElement feature)
    {
        var shape = new Shape();
        AddParts(feature, shape);
        return shape;
    }

    private static void AddParts(JsonElement json, Shape shape)
    {
        if (json.ValueKind is JsonValueKind.Null or JsonValueKind.Undefined)
        {
            return;
        }

        static IEnumerable<Site> Positions(JsonElement list) => list.EnumerateArray().Select(Position);
        List<JsonElement> Items(string member) =>
            json.GetProperty(member) is { ValueKind: not JsonValueKind.Null } list ? [.. list.EnumerateArray()] : [];
        string? type = json.GetProperty("type").GetString();
        switch (type?.ToUpperInvariant())
        {
            case "FEATURE":
                AddParts(json.TryGetProperty("geometry", out JsonElement geometry) ? geometry : default, shape);
                break;
            case "FEATURECOLLECTION":
                Items("features").ForEach(feature => AddParts(feature, shape));
                break;
            case "GEOMETRYCOLLECTION":
                Items("geometries").ForEach(part => AddParts(part, shape));
                break;
            case "POINT":
                shape.Points.AddRange(Items("coordinates").Count == 0 ? [] : [Position(json.GetProperty("coordinates"))]);
                break;
            case "MULTIPOINT":
                shape.Points.AddRange(Items("coordinates").Select(Position));
                break;
            case "LINESTRING":
                shape.AddLine(Items("coordinates").Select(Position));
                break;
            case "MULTILINESTRING":
                Items("coordinates").ForEach(line => shape.AddLine(Positions(line)));
                break;
            case "POLYGON":
                shape.AddPolygon(Items("coordinates").Select(Positions));
                break;
            case "MULTIPOLYGON":
                Items("coordinates").ForEach(rings => shape.AddPolygon(rings.EnumerateArray().Select(Positions)));
                break;
            default:
                throw new FormatException($"'{type}' is not one of its types, such as Feature, Point and Polygon");
        }
    }
}
