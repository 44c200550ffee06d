using System.Runtime.InteropServices;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using Microsoft.Data.Sqlite;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using SQLitePCL;

namespace ActorGeo.Formats.Geometries;

/// <summary>A row of a layer. Its geometry is a point or a multipolygon, or null.</summary>
internal sealed record Feature(Geometry? Geometry, object?[] Values);

/// <summary>Builds an OGC GeoPackage 1.3 in memory. It records no time, so the same layers give the same bytes.</summary>
internal sealed class GeoPackageWriter : IDisposable
{
    /// <summary>SQLite allows a table 2,000 columns.</summary>
    public const int MaxFields = 1900;

    private const string Epoch = "1970-01-01T00:00:00.000Z";
    private const int FirstOwnSystem = 100_000;

    /// <summary>The standard's tables, and that in which QGIS looks for styles.</summary>
    private const string Schema = """
        PRAGMA application_id = 1196444487;
        PRAGMA user_version = 10300;
        CREATE TABLE gpkg_spatial_ref_sys (srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
            organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
        CREATE TABLE gpkg_contents (table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
            description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
            min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
        CREATE TABLE gpkg_geometry_columns (table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
            column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
            z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
        CREATE TABLE layer_styles (id INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, f_table_catalog TEXT, f_table_schema TEXT,
            f_table_name TEXT, f_geometry_column TEXT, styleName TEXT, styleQML TEXT, styleSLD TEXT, useAsDefault BOOLEAN,
            description TEXT, owner TEXT, ui TEXT, update_time DATETIME);
        INSERT INTO gpkg_spatial_ref_sys VALUES
            ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL), ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
        BEGIN;
        """;

    private readonly SqliteConnection _database = new("Data Source=:memory:");
    private readonly Dictionary<string, int> _systems = [];

    public GeoPackageWriter()
    {
        _database.Open();
        using var schema = new SqliteCommand(Schema, _database);
        schema.ExecuteNonQuery();
        IdOf(CoordinateSystem.LonLat);
        Insert("gpkg_contents", [["layer_styles", "attributes", "layer_styles", "", Epoch, null, null, null, null, null]]);
    }

    /// <summary>The fields under the names that a layer can give them.</summary>
    public static Field[] Storable(IEnumerable<Field> fields) => Field.Distinct(fields, "fid", "geom");

    /// <param name="fields">From <see cref="Storable"/>.</param>
    public void AddLayer(string name, CoordinateSystem system, bool ofPolygons, Field[] fields, IEnumerable<Feature> features)
    {
        int id = IdOf(system);
        string type = ofPolygons ? "MULTIPOLYGON" : "POINT";
        string columns = string.Concat(fields.Select(field => $", {Quoted(field.Name)} {field.Type.ToString().ToUpperInvariant()}"));
        using var create = new SqliteCommand(
            $"CREATE TABLE {Quoted(name)} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {type}{columns})",
            _database
        );
        create.ExecuteNonQuery();

        var extent = new Envelope();
        object?[] Row(Feature feature)
        {
            extent.ExpandToInclude(feature.Geometry?.EnvelopeInternal ?? new());
            return [null, feature.Geometry is { IsEmpty: false } geometry ? Blob(geometry, id) : null, .. feature.Values];
        }

        Insert(name, features.Select(Row));
        object?[] bounds = extent.IsNull ? new object?[4] : [extent.MinX, extent.MinY, extent.MaxX, extent.MaxY];
        Insert("gpkg_contents", [[name, "features", name, "", Epoch, .. bounds, id]]);
        Insert("gpkg_geometry_columns", [[name, "geom", type, id, 0, 0]]);
    }

    public void AddStyle(string layer, string name, string qml, bool isDefault) =>
        Insert("layer_styles", [[null, "", "", layer, "geom", name, qml, "", isDefault, "", "", null, Epoch]]);

    public byte[] Complete()
    {
        SqliteException.ThrowExceptionForRC(raw.sqlite3_exec(_database.Handle, "COMMIT"), _database.Handle);
        nint image = raw.sqlite3_serialize(_database.Handle, "main", out long length, 0);
        try
        {
            byte[] bytes = new byte[length];
            Marshal.Copy(image, bytes, 0, bytes.Length);
            return bytes;
        }
        finally
        {
            raw.sqlite3_free(image);
        }
    }

    public void Dispose() => _database.Dispose();

    private static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";

    /// <summary>A header of version 0, little-endian and with no envelope, and then well-known binary.</summary>
    private static byte[] Blob(Geometry geometry, int system) =>
        [(byte)'G', (byte)'P', 0, 1, .. BitConverter.GetBytes(system), .. new WKBWriter().Write(geometry)];

    private int IdOf(CoordinateSystem system)
    {
        if (system.Wkt is null)
        {
            return -1;
        }

        if (!_systems.TryGetValue(system.Code, out int id))
        {
            id = system.Epsg ?? FirstOwnSystem + _systems.Count;
            _systems[system.Code] = id;
            Insert("gpkg_spatial_ref_sys", [[system.Name, id, system.Epsg is null ? "NONE" : "EPSG", id, system.Wkt, null]]);
        }

        return id;
    }

    /// <remarks>Values are bound by position, since the library's named parameters take time by the square of their number.</remarks>
    private void Insert(string table, IEnumerable<object?[]> rows)
    {
        sqlite3_stmt? insert = null;
        try
        {
            foreach (object?[] row in rows)
            {
                if (insert is null)
                {
                    string sql = $"INSERT INTO {Quoted(table)} VALUES ({string.Join(',', row.Select(_ => '?'))})";
                    SqliteException.ThrowExceptionForRC(raw.sqlite3_prepare_v2(_database.Handle, sql, out insert), _database.Handle);
                }

                for (int column = 0; column < row.Length; column++)
                {
                    SqliteException.ThrowExceptionForRC(Bind(insert, column + 1, row[column]), _database.Handle);
                }

                SqliteException.ThrowExceptionForRC(raw.sqlite3_step(insert), _database.Handle);
                SqliteException.ThrowExceptionForRC(raw.sqlite3_reset(insert), _database.Handle);
            }
        }
        finally
        {
            insert?.Dispose();
        }
    }

    private static int Bind(sqlite3_stmt statement, int position, object? value) =>
        value switch
        {
            double number => raw.sqlite3_bind_double(statement, position, number),
            long number => raw.sqlite3_bind_int64(statement, position, number),
            int number => raw.sqlite3_bind_int(statement, position, number),
            bool truth => raw.sqlite3_bind_int(statement, position, truth ? 1 : 0),
            string text => raw.sqlite3_bind_text(statement, position, text),
            byte[] bytes => raw.sqlite3_bind_blob(statement, position, bytes),
            _ => raw.sqlite3_bind_null(statement, position),
        };
}
