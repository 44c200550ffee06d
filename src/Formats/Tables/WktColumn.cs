using System.Text.RegularExpressions;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Tables;

/// <summary>A table's column of geometries in well-known text, as PostGIS, QGIS and GeoPandas export them.</summary>
internal static partial class WktColumn
{
    /// <summary>The first column whose first value is a geometry; null if there is none.</summary>
    public static int? Find(Table table) =>
        Enumerable
            .Range(0, table.Headers.Count)
            .Cast<int?>()
            .FirstOrDefault(column => Texts(table, column!.Value).FirstOrDefault() is { } text && WktFile.Begins(text));

    /// <summary>Tells whether a file of text has polygons in its first rows.</summary>
    public static bool HasPolygons(byte[] bytes) => PolygonCell().IsMatch(TextStart.Of(bytes));

    /// <summary>The table, with the column's points before it as x and y.</summary>
    public static Table Points(Table table, int column, TableOptions options) =>
        WithPoints(table, options, () => SystemOf(table, column), row =>
            Read(table, row, column) is { HasEdges: false, Points.Count: < 2 } shape
                ? shape
                : throw Fault(table, row, column, "is not a single point. A table needs points; polygons belong under 'window'.")
        );

    public static PolygonFile Polygons(InputFile file, TableOptions options)
    {
        Table table = TableReader.Read(file, options);
        int column =
            Find(table)
            ?? throw new InvalidDataException($"{file.Name} has no column of WKT. Give it a header, and put each polygon in quotes.");
        IEnumerable<Shape> shapes = Enumerable.Range(0, table.RowCount).Select(row => Read(table, row, column));
        return new([.. shapes.Select(shape => shape.Polygons.ToArray())], SystemOf(table, column));
    }

    /// <inheritdoc cref="PolygonReader.Attributes"/>
    public static Table Attributes(InputFile file, TableOptions options) =>
        WithPoints(TableReader.Read(file, options), options, () => null, _ => new());

    private static IEnumerable<string> Texts(Table table, int column) =>
        Enumerable.Range(0, table.RowCount).Select(row => table.Text(row, column)).OfType<string>();

    private static CoordinateSystem? SystemOf(Table table, int column) =>
        Damage.Guard(table.Name, "WKT", () => WktFile.System(table.Name, Texts(table, column)));

    private static Table WithPoints(Table table, TableOptions options, Func<CoordinateSystem?> system, Func<int, Shape> shapeAt)
    {
        // Two numbers take fewer than a hundred characters, which is what a byte of a file may give.
        var cells = new Cells(table.Name, fileBytes: table.RowCount);
        for (int row = 0; row < table.RowCount; row++)
        {
            Site point = shapeAt(row).Points.FirstOrDefault(new Site(double.NaN, double.NaN));
            cells.Add(point.X);
            cells.Add(point.Y);
            cells.EndRow(row + 1, keepBlank: true);
        }

        int[] rows = [.. Enumerable.Range(0, table.RowCount)];
        var points = new Table(table.Name, ["x", "y"], cells, rows, options) { Geometry = system };
        return TableJoin.Beside(table, points, rows, key: null, table.Locate);
    }

    private static Shape Read(Table table, int row, int column)
    {
        try
        {
            return table.Text(row, column) is { } text ? Damage.Guard(table.Name, "WKT", () => WktFile.ShapeOf(text)) : new();
        }
        catch (InvalidDataException)
        {
            throw Fault(table, row, column, "is not WKT, such as POINT (33.4 35.1). Correct it, or leave the cell empty.");
        }
    }

    private static InvalidDataException Fault(Table table, int row, int column, string message) =>
        new($"{table.Locate(row)}: '{table.Excerpt(row, column)}' in column '{table.Headers[column]}' {message}");

    [GeneratedRegex(@"[\n\r,;\t|]""?(SRID=[0-9]+;\s*)?(MULTI)?POLYGON\s*(Z|M|ZM)?\s*\(\s*\(", RegexOptions.IgnoreCase)]
    private static partial Regex PolygonCell();
}
