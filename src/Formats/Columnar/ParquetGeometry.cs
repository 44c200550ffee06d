using System.Text.Json.Nodes;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using Parquet;
using Parquet.Schema;

namespace ActorGeo.Formats.Columnar;

/// <summary>The column of geometries of a Parquet file, as GeoParquet 1.1 or Parquet's own geospatial types declare it.</summary>
/// <param name="Fields">One of well-known binary, or the x and y of GeoArrow's points.</param>
/// <param name="Crs">A code or PROJJSON; null if the file says that it is unknown.</param>
internal sealed record ParquetGeometry(DataField[] Fields, string? Crs)
{
    private const string DefaultCrs = "OGC:CRS84";

    /// <summary>Null for a plain table.</summary>
    public static ParquetGeometry? Of(DataField[] fields, IReadOnlyDictionary<string, string> metadata)
    {
        if (metadata.GetValueOrDefault("geo") is { } text)
        {
            JsonNode geo = JsonNode.Parse(text)!;
            string name = (string)geo["primary_column"]!;
            JsonObject column = geo["columns"]![name]!.AsObject();
            DataField[] own = [.. fields.Where(field => field.Path.FirstPart == name)];
            DataField[] parts = (string)column["encoding"]! switch
            {
                "WKB" => [own[0]],
                "point" => [own[0], own[1]],
                var other => throw new FormatException($"its geometries are encoded as '{other}', and only WKB and point are read"),
            };
            return new(parts, column.ContainsKey("crs") ? column["crs"]?.ToString() : DefaultCrs);
        }

        foreach (DataField field in fields)
        {
            if (field.SchemaElement?.LogicalType is { } type && (type.GEOMETRY is not null || type.GEOGRAPHY is not null))
            {
                string crs = type.GEOMETRY?.Crs ?? type.GEOGRAPHY?.Crs ?? DefaultCrs;
                return new([field], crs.Split(':', 2) is ["projjson", var key] ? metadata[key] : crs);
            }
        }

        return null;
    }

    /// <summary>Gives each row's geometry.</summary>
    public Func<int, Shape> Read(ParquetRowGroupReader group)
    {
        Func<int, object?>[] parts = Array.ConvertAll(Fields, field => ParquetColumn.Read(group, field));
        return row =>
            parts[0](row) switch
            {
                ReadOnlyMemory<byte> bytes => BinaryGeometry.ReadWellKnown(bytes.ToArray()),
                double x when parts[1](row) is double y && double.IsFinite(x + y) => new() { Points = [new(x, y)] },
                _ => new(),
            };
    }

    /// <summary>PROJJSON is known by its code alone.</summary>
    public CoordinateSystem? System(string file, string key) => Damage.Guard(file, "GeoParquet", () =>
        {
            if (Crs is null or "srid:0")
            {
                return null;
            }

            JsonNode? id = Crs.StartsWith('{') ? JsonNode.Parse(Crs)!["id"] ?? new JsonObject() : null;
            string code = id is null ? Crs.Replace("srid:", "EPSG:", StringComparison.Ordinal) : $"{id["authority"]}:{id["code"]}";
            return CoordinateSystem.Parse(code)
                ?? throw new InvalidDataException(
                    $"{file} is in a system with no known code. Give it as '{key}.crs', or convert the file. {CoordinateSystem.Known}"
                );
        });
}
