using System.Globalization;

namespace ActorGeo.Formats.Tables;

/// <summary>A table as it was read: named columns of text. Rows count from 0 here, and from 1 for the user.</summary>
/// <param name="lines">The line of the file on which each row starts.</param>
internal sealed class Table(
    string name,
    string[] headers,
    List<string[]> rows,
    List<int> lines,
    bool decimalComma,
    IEnumerable<string> missingCodes
)
{
    private static readonly string[] UsualMarks = ["", "NA", "N/A", "#N/A", "NaN", "null"];

    private readonly HashSet<string> _missingText = new([.. UsualMarks, .. missingCodes], StringComparer.OrdinalIgnoreCase);
    private readonly double[] _missingNumbers = [.. missingCodes.Select(code => Parse(code, decimalComma)).OfType<double>()];

    public string Name => name;

    public IReadOnlyList<string> Headers => headers;

    public int RowCount => rows.Count;

    /// <summary>The column of that name, in the same case if there is one, or null.</summary>
    public int? Find(string header)
    {
        foreach (StringComparison comparison in (StringComparison[])[StringComparison.Ordinal, StringComparison.OrdinalIgnoreCase])
        {
            int[] matches = [.. Enumerable.Range(0, headers.Length).Where(c => headers[c].Equals(header, comparison))];
            if (matches.Length > 0)
            {
                return matches.Length == 1
                    ? matches[0]
                    : throw new InvalidDataException($"{name} has {matches.Length} columns named '{header}'. Rename all but one.");
            }
        }

        return null;
    }

    /// <summary>Null when the value is missing.</summary>
    public string? Text(int row, int column)
    {
        string cell = rows[row][column];
        return
            _missingText.Contains(cell)
            || (_missingNumbers.Length > 0 && Parse(cell, decimalComma) is double code && _missingNumbers.Contains(code))
            ? null
            : cell;
    }

    /// <summary>NaN when the value is missing; null when it is text.</summary>
    public double? TryNumber(int row, int column) => Text(row, column) is { } cell ? Parse(cell, decimalComma) : double.NaN;

    /// <summary>NaN when the value is missing.</summary>
    public double Number(int row, int column) =>
        TryNumber(row, column)
        ?? throw new InvalidDataException(
            $"{Locate(row)}: '{rows[row][column]}' in column '{headers[column]}' is not a number. Correct it, or list it under 'missing' if it marks a missing value."
        );

    public string Locate(int row) => $"{name}, row {row + 1} (line {lines[row]})";

    private static double? Parse(string cell, bool decimalComma) =>
        double.TryParse(decimalComma ? cell.Replace(',', '.') : cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;
}
