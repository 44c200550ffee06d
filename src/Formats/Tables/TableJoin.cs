using System.Globalization;

namespace ActorGeo.Formats.Tables;

/// <summary>A left join: each row of a table gets the columns of the one row of another that has its key.</summary>
internal static class TableJoin
{
    /// <summary>For each row, that of the other table with its key, or −1. The same spelling goes before a like one.</summary>
    /// <exception cref="InvalidDataException">A row has several partners.</exception>
    public static int[] Partners(Table table, int key, Table other, int otherKey)
    {
        int[] keyed = [.. Enumerable.Range(0, other.RowCount).Where(row => other.Label(row, otherKey).Length > 0)];
        ILookup<string, int> same = keyed.ToLookup(row => other.Label(row, otherKey), StringComparer.Ordinal);
        ILookup<string, int> alike = keyed.ToLookup(row => Plain(other.Label(row, otherKey)), StringComparer.OrdinalIgnoreCase);
        int Partner(int row)
        {
            string label = table.Label(row, key);
            return (same.Contains(label) ? same[label] : alike[Plain(label)]).Take(2).ToArray() switch
            {
                [] => -1,
                [int only] => only,
                var several => throw new InvalidDataException(
                    $"{table.Locate(row)}: '{table.Excerpt(row, key)}' has several partners, at {other.Locate(several[0])} and in its row "
                        + $"{several[1] + 1}. Keep one row for each '{other.Headers[otherKey]}' in {other.Name}."
                ),
            };
        }

        return [.. Enumerable.Range(0, table.RowCount).Select(Partner)];
    }

    /// <summary>The columns of both tables. If only the other is a file of points, its coordinates come first.</summary>
    /// <param name="key">The other's column that is left out.</param>
    /// <param name="locate">Where a row is, for messages.</param>
    public static Table Beside(Table table, Table other, int[] partners, int? key, Func<int, string> locate)
    {
        static BorrowedColumn[] Columns(Table source, int[] rows) =>
            [.. source.Headings.Select((heading, column) => new BorrowedColumn(heading, source, column, rows))];
        static BorrowedColumn Renamed(BorrowedColumn column, bool clashes, string suffix) =>
            clashes ? column with { Heading = new(column.Heading.Name + suffix) { Unit = column.Heading.Unit } } : column;

        int leading = table.Geometry is null && other.Geometry is not null ? 2 : 0;
        BorrowedColumn[] others = Columns(other, partners);
        IEnumerable<BorrowedColumn> own = Columns(table, [.. Enumerable.Range(0, table.RowCount)])
            .Select(column => Renamed(column, leading > 0 && column.Heading.Name is "x" or "y", "_attribute"));
        IEnumerable<BorrowedColumn> added = others[leading..]
            .Where(column => column.Column != key)
            .Select(column => Renamed(column, table.Headers.Contains(other.Headers[column.Column]), "_joined"));
        return new(table, [.. others[..leading], .. own, .. added], locate) { Geometry = table.Geometry ?? other.Geometry };
    }

    /// <summary>A spreadsheet turns the code 007 into 7, and a data frame into 7.0.</summary>
    private static string Plain(string key) =>
        decimal.TryParse(key, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out decimal code) && decimal.IsInteger(code)
            ? code.ToString("0", CultureInfo.InvariantCulture)
            : key;
}
