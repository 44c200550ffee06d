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
    private readonly SqliteConnection _database;
    private readonly string _table,
        _geometry;
    private readonly Func<CoordinateSystem?> _system;

    /// <param name="shape">POINT or POLYGON.</param>
    /// <param name="key">Where the job can name the layer.</param>
    private GeoPackage(string name, SqliteConnection database, string shape, string? layer, string key)
    {
        _database = database;
        using SqliteDataReader rows = Query(
            "SELECT table_name, column_name, upper(geometry_type_name), upper(organization), organization_coordsys_id, definition "
                + "FROM gpkg_geometry_columns JOIN gpkg_spatial_ref_sys USING (srs_id) ORDER BY 1 LIMIT 1000"
        );
        var layers = new List<string[]>();
        while (rows.Read())
        {
            layers.Add([.. Enumerable.Range(0, rows.FieldCount).Select(column => $"{rows.GetValue(column)}")]);
        }

        layers.RemoveAll(one => !one[2].EndsWith(shape, StringComparison.Ordinal) && one[2] != "GEOMETRY");
        string kind = $"{shape.ToLowerInvariant()}s";
        string[] chosen = layers.FindAll(one => layer is null || one[0].Equals(layer, StringComparison.OrdinalIgnoreCase)) is [{ } only]
            ? only
            : throw new InvalidDataException(
                layers.Count == 0
                    ? $"{name} has no layer of {kind}. Check that it is the right file."
                    : $"{name} has {(layer is null ? "several layers" : $"no layer '{layer}'")} of {kind}. Set '{key}.layer' to one of: {string.Join(", ", layers.Take(20).Select(one => one[0]))}."
            );
        (_table, _geometry) = (chosen[0], chosen[1]);
        _system = () =>
            chosen[3] == "NONE" && chosen[4] is "0" or "-1"
                ? null
                : (chosen[3] == "EPSG" ? CoordinateSystem.Parse(chosen[4]) : null)
                    ?? (CoordinateSystem.FromWkt(chosen[5], $"{name}'s system") is { IsPlanar: false } known ? known : null);
    }

    public static bool Is(byte[] bytes) => bytes.AsSpan().StartsWith("SQLite format 3\0"u8);

    public static PolygonFile Polygons(string name, byte[] bytes, string? layer, string key) => Open(name, bytes, database =>
        {
            var package = new GeoPackage(name, database, "POLYGON", layer, key);
            using SqliteDataReader rows = package.Features();
            var features = new List<Polygon[]>();
            long size = 0;
            int column = rows.GetOrdinal(package._geometry);
            while (rows.Read())
            {
                byte[]? blob = rows.GetValue(column) as byte[];
                size += 8 + (blob?.Length ?? 0);
                features.Add(
                    size <= bytes.Length
                        ? [.. new BinaryGeometry(blob).Polygons]
                        : throw new FormatException("its layer is larger than the file")
                );
            }

            return new PolygonFile(features, package._system());
        });

    public static Table Points(string name, byte[] bytes, TableOptions options) => Open(name, bytes, database =>
        {
            var package = new GeoPackage(name, database, "POINT", options.Part, options.Key);
            using SqliteDataReader rows = package.Features();
            int geometry = rows.GetOrdinal(package._geometry);
            int[] columns = [.. Enumerable.Range(0, rows.FieldCount).Where(column => column != geometry)];
            string[] names = [.. columns.Select(rows.GetName)];
            var table = new PointTable(name, bytes.Length);
            while (rows.Read())
            {
                var shape = new BinaryGeometry(rows.GetValue(geometry) as byte[]);
                table.Begin(shape.HasOnlyPoints ? shape.Points : null);
                foreach (object value in columns.Select(rows.GetValue))
                {
                    if (value is double number)
                    {
                        table.Cells.Add(number);
                    }
                    else
                    {
                        table.Cells.Add(value is Array ? "" : Convert.ToString(value, CultureInfo.InvariantCulture));
                    }
                }

                table.End();
            }

            return table.Build(names, package._system, options);
        });

    private static T Open<T>(string name, byte[] bytes, Func<SqliteConnection, T> read) => Damage.Guard(name, "a GeoPackage", () =>
        {
            // Bytes 18 and 19 announce a write-ahead log, which a database in memory cannot have.
            byte[] image = bytes[18] == 2 ? [.. bytes.AsSpan(0, 18), 1, 1, .. bytes.AsSpan(20)] : bytes;
            var pin = GCHandle.Alloc(image, GCHandleType.Pinned);
            try
            {
                using var database = new SqliteConnection("Data Source=:memory:");
                database.Open();
                long budget = 1000 + bytes.Length / 10;
                raw.sqlite3_progress_handler(database.Handle, 100, _ => --budget < 0 ? 1 : 0, null);
                raw.sqlite3_limit(database.Handle, raw.SQLITE_LIMIT_LENGTH, bytes.Length);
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
                return read(database);
            }
            finally
            {
                pin.Free();
            }
        });

    /// <summary>The layer's name comes from the file, so it is quoted.</summary>
    private SqliteDataReader Features() => Query($"SELECT * FROM \"{_table.Replace("\"", "\"\"", StringComparison.Ordinal)}\"");

    /// <remarks>The connection disposes of its commands.</remarks>
    private SqliteDataReader Query(string sql) => new SqliteCommand(sql, _database).ExecuteReader();
}
