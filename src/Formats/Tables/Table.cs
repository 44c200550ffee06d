using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Tables;

/// <summary>Named columns, which are read as numbers when first asked for. Rows count from 0 here, and from 1 for the user.</summary>
/// <param name="rows">Which of the cells' rows are data.</param>
internal sealed class Table(string name, string[] headers, Cells cells, int[] rows, TableOptions options)
{
    /// <summary>Among a column's numbers, this stands for text.</summary>
    private const double Word = double.PositiveInfinity;

    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _missingText = new HashSet<string>(
        [.. Numerals.Blanks, .. options.Missing],
        StringComparer.OrdinalIgnoreCase
    ).GetAlternateLookup<ReadOnlySpan<char>>();
    private readonly double[] _missingNumbers =
    [
        .. options.Missing.Select(code => Numerals.Parse(code, '.') ?? Numerals.Parse(code, ',')).OfType<double>(),
    ];
    private readonly DecimalMarks _marks = new(name, headers, cells, rows, options);
    private readonly double[]?[] _numbers = new double[headers.Length][];

    public string Name => name;

    public IReadOnlyList<string> Headers => headers;

    public int RowCount => rows.Length;

    /// <summary>
    /// For a file of points, whose first two columns are their coordinates: its system, or null if it names none. It is read only
    /// when needed, so that a job can override one that is at fault.
    /// </summary>
    public Func<CoordinateSystem?>? Geometry { get; init; }

    /// <summary>The format's own rule for missing values: numbers this large.</summary>
    public double MissingFrom { get; init; } = double.PositiveInfinity;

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
        ReadOnlySpan<char> cell = cells[rows[row], column];
        return
            _missingText.Contains(cell)
            || (
                _missingNumbers.Length > 0
                && (Numerals.Parse(cell, '.') ?? Numerals.Parse(cell, ',')) is double code
                && _missingNumbers.Contains(code)
            )
            ? null
            : cell.ToString();
    }

    /// <summary>NaN when the value is missing; null when it is text.</summary>
    /// <exception cref="InvalidDataException">The column's decimal mark is in doubt.</exception>
    public double? TryNumber(int row, int column) => (_numbers[column] ??= Numbers(column))[row] is var value and not Word ? value : null;

    /// <summary>NaN when the value is missing.</summary>
    public double Number(int row, int column) =>
        TryNumber(row, column)
        ?? throw new InvalidDataException(
            $"{Locate(row)}: '{Excerpt(row, column)}' in column '{headers[column]}' is not a number. Correct it, or list it under 'missing' if it marks a missing value."
        );

    /// <summary>A cell as a message shows it.</summary>
    public string Excerpt(int row, int column) =>
        cells[rows[row], column] is var cell && cell.Length > 60 ? $"{cell[..60]}…" : cell.ToString();

    public string Locate(int row) => Geometry is null ? $"{name}, row {row + 1} (line {cells.Line(rows[row])})" : $"{name}, row {row + 1}";

    private double[] Numbers(int column)
    {
        char mark = _marks.Of(column);
        double[] values = new double[rows.Length];
        var marked = new List<int>();
        int balance = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            ReadOnlySpan<char> cell = cells[rows[row], column];
            if (Numerals.Parse(cell, mark == '.' || cells.IsTyped(rows[row], column) ? '.' : mark) is double value)
            {
                values[row] = Math.Abs(value) >= MissingFrom || _missingNumbers.Contains(value) ? double.NaN : value;
                balance++;
            }
            else if (_missingText.Contains(cell))
            {
                values[row] = double.NaN;
            }
            else if (Numerals.IsMark(cell))
            {
                marked.Add(row);
            }
            else
            {
                values[row] = Word;
                balance--;
            }
        }

        marked.ForEach(row => values[row] = balance > 0 ? double.NaN : Word);
        if (Numerals.LikelyCode(values) is double code)
        {
            options.Warn(
                $"{Locate(Array.IndexOf(values, code))}: {code} in column '{headers[column]}' looks like a code for a missing value, but was taken as a number "
                    + $"({values.Count(code):N0} in all). If it is a code, add 'missing: [{code}]' under '{options.Key}'."
            );
        }

        return values;
    }
}
