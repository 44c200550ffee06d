using System.Globalization;
using System.Runtime.InteropServices;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using Microsoft.Data.Sqlite;
using NetTopologySuite.Geometries;
using SQLitePCL;

namespace ActorGeo.Formats.Geometries;

/// <summary>A layer of an OGC GeoPackage. The database is opened in memory and read only, and its queries have a budget.</summary>
internal sealed class GeoPackage
{
    private readonly string _name;
    private readonly SqliteConnection _database;
    private readonly int _bytes;
    private readonly Layer _layer;

    private GeoPackage(string name, SqliteConnection database, int bytes, Content content, TableOptions options)
    {
        _name = name;
        _database = database;
        _bytes = bytes;
        Layer[] layers =
        [
            .. Records("SELECT * FROM gpkg_geometry_columns ORDER BY table_name LIMIT 1000")
                .Select(row => new Layer(row["table_name"], row["column_name"], row["geometry_type_name"], row["srs_id"])),
        ];
        string[] suitable = [.. layers.Where(layer => Holds(layer, content)).Select(layer => layer.Table)];
        string all = Layers.List(layers.Select(layer => $"{layer.Table} ({layer.Type})"));
        string chosen = Layers.Choose(name, content, suitable, all, options);
        _layer = layers.First(layer => layer.Table == chosen);
    }

    public static bool Is(byte[] bytes) => bytes.AsSpan().StartsWith("SQLite format 3\0"u8);

    public static PolygonFile Polygons(InputFile file, TableOptions options) =>
        Open(file, Content.Polygons, options, package => package.ReadPolygons());

    public static FeatureSet AllFeatures(InputFile file, TableOptions options) =>
        Open(file, Content.Features, options, package => FeatureSet.Of(package.Shapes(package._layer), package.DeferredSystem().Invoke()));

    public static Table Points(InputFile file, TableOptions options) =>
        Open(file, options.OfPolygons ? Content.Polygons : Content.Table, options, package => package.ReadPoints(options));

    private static T Open<T>(InputFile file, Content content, TableOptions options, Func<GeoPackage, T> read) =>
        Damage.Guard(file.Name, "a GeoPackage", () =>
        {
            byte[] image = SqliteImage.Committed(file, options.Warn);
            var pin = GCHandle.Alloc(image, GCHandleType.Pinned);
            try
            {
                using var database = new SqliteConnection("Data Source=:memory:");
                database.Open();
                long budget = 1000 + image.Length / 10;
                raw.sqlite3_progress_handler(database.Handle, 100, _ => --budget < 0 ? 1 : 0, null);
                raw.sqlite3_limit(database.Handle, raw.SQLITE_LIMIT_LENGTH, image.Length);
                SqliteException.ThrowExceptionForRC(
                    raw.sqlite3_deserialize(
                        database.Handle,
                        "main",
                        pin.AddrOfPinnedObject(),
                        image.Length,
                        image.Length,
                        raw.SQLITE_DESERIALIZE_READONLY
                    ),
                    database.Handle
                );
                raw.sqlite3_exec(database.Handle, "PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON");
                return read(new GeoPackage(file.Name, database, image.Length, content, options));
            }
            finally
            {
                pin.Free();
            }
        });

    private static string Text(object value) => value is Array ? "" : Convert.ToString(value, CultureInfo.InvariantCulture)!;

    private PolygonFile ReadPolygons()
    {
        var features = new List<Polygon[]>();
        long vertices = 0;
        foreach (Shape shape in Shapes(_layer))
        {
            vertices += shape.Polygons.Sum(polygon => polygon.NumPoints);
            if (vertices > Shape.MaxVertices)
            {
                throw new FormatException($"it has more than {Shape.MaxVertices:N0} vertices");
            }

            features.Add([.. shape.Polygons]);
        }

        return new PolygonFile(features, DeferredSystem().Invoke());
    }

    private Table ReadPoints(TableOptions options)
    {
        using SqliteDataReader rows = Features(_layer);
        int geometry = rows.GetOrdinal(_layer.Column);
        int[] columns = [.. Enumerable.Range(0, rows.FieldCount).Where(column => column != geometry)];
        string[] names = [.. columns.Select(rows.GetName)];
        void CopyAttributes(Cells cells)
        {
            foreach (object value in columns.Select(rows.GetValue))
            {
                if (value is double number)
                {
                    cells.Add(number);
                }
                else
                {
                    cells.Add(Text(value));
                }
            }
        }

        var table = new PointTable(_name, _bytes);
        while (rows.Read())
        {
            table.Add(options.OfPolygons ? new() : BinaryGeometry.Read(rows.GetValue(geometry) as byte[]), CopyAttributes);
        }

        return table.Build(names, DeferredSystem(), options);
    }

    /// <summary>A layer's type says what it holds, unless the type is a general one: then its features do.</summary>
    private bool Holds(Layer layer, Content content) =>
        layer.Type.ToUpperInvariant() switch
        {
            _ when content == Content.Features => true,
            "POINT" or "MULTIPOINT" => content == Content.Table,
            "POLYGON" or "MULTIPOLYGON" or "CURVEPOLYGON" or "SURFACE" or "MULTISURFACE" => content == Content.Polygons,
            "POLYHEDRALSURFACE" or "TIN" or "TRIANGLE" => content == Content.Polygons,
            "GEOMETRY" or "GEOMETRYCOLLECTION" or "GEOMCOLLECTION" => MayHold(layer, content),
            _ => false,
        };

    private bool MayHold(Layer layer, Content content)
    {
        try
        {
            return Shapes(layer).Any(shape => shape.Holds(content));
        }
        catch (Exception fault) when (fault is SqliteException or FormatException or ArgumentException)
        {
            // A layer that cannot be read must not keep the job from naming another. Its fault is told if it is chosen.
            return true;
        }
    }

    private IEnumerable<Shape> Shapes(Layer layer)
    {
        using SqliteDataReader rows = Features(layer);
        int column = rows.GetOrdinal(layer.Column);

        // A view can repeat its geometries without end.
        long room = 4L * _bytes;
        while (rows.Read())
        {
            byte[]? blob = rows.GetValue(column) as byte[];
            room -= 32 + (blob?.Length ?? 0);
            yield return room >= 0 ? BinaryGeometry.Read(blob) : throw new FormatException("its layer is far larger than the file");
        }
    }

    /// <summary>The layer's system, to be interpreted only if the job gives none. It is null if the file leaves it undefined.</summary>
    private Func<CoordinateSystem?> DeferredSystem()
    {
        string name = _name;
        string id = _layer.SystemId;
        Dictionary<string, string>? row = Records("SELECT * FROM gpkg_spatial_ref_sys").FirstOrDefault(row => row["srs_id"] == id);
        return () => Damage.Guard(name, "a GeoPackage", () =>
        {
            if (row is null)
            {
                return id is "0" or "-1" ? null : throw new FormatException($"its layer is in system {id}, which it does not define");
            }

            string authority = row["organization"].ToUpperInvariant();
            string code = row["organization_coordsys_id"];
            if (authority == "EPSG" && CoordinateSystem.Parse(code) is { } listed)
            {
                return listed;
            }

            // A system that the first version of WKT cannot express is only in the column of the second.
            string[] definitions = [row["definition"], row.GetValueOrDefault("definition_12_063", "")];
            string? wkt = definitions.FirstOrDefault(text => text.Trim().ToUpperInvariant() is not ("" or "UNDEFINED"));
            if (authority == "NONE" && (wkt is null || (id is "0" or "-1" && code == id)))
            {
                return null;
            }

            CoordinateSystem system = wkt is not null
                ? CoordinateSystem.FromWkt(wkt, $"{name}'s system")
                : throw new InvalidDataException($"{name} is in {authority}:{code}, which it does not define. {CoordinateSystem.Known}");
            return system.IsPlanar ? null : system;
        });
    }

    /// <summary>The rows of one of the format's own tables, as text by the columns' names.</summary>
    private IEnumerable<Dictionary<string, string>> Records(string sql)
    {
        using SqliteDataReader rows = Query(sql);
        while (rows.Read())
        {
            yield return Enumerable
                .Range(0, rows.FieldCount)
                .ToDictionary(rows.GetName, column => Text(rows.GetValue(column)), StringComparer.OrdinalIgnoreCase);
        }
    }

    /// <summary>The layer's name comes from the file, so it is quoted.</summary>
    private SqliteDataReader Features(Layer layer) =>
        Query($"SELECT * FROM \"{layer.Table.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");

    /// <remarks>The connection disposes of its commands.</remarks>
    private SqliteDataReader Query(string sql) => new SqliteCommand(sql, _database).ExecuteReader();

    /// <param name="Table">A table or a view.</param>
    private sealed record Layer(string Table, string Column, string Type, string SystemId);
}
