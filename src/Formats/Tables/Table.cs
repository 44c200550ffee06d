using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Tables;

/// <summary>Named columns, which are read as numbers when first asked for. Rows count from 0 here, and from 1 for the user.</summary>
internal sealed class Table
{
    /// <summary>Among a column's numbers, this stands for text.</summary>
    private const double Word = double.PositiveInfinity;

    private readonly Cells _cells;
    private readonly int[] _rows;
    private readonly TableOptions _options;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> _missingText;
    private readonly double[] _missingNumbers;
    private readonly DecimalMarks _marks;
    private readonly ParsedColumn?[] _parsed;

    /// <summary>For each column, the row of the cells that each row takes its value from.</summary>
    private readonly int[][] _sources;

    /// <summary>Null unless the table is made of the columns of others.</summary>
    private readonly BorrowedColumn[]? _borrowed;
    private readonly Func<int, string>? _locate;

    /// <param name="rows">Which of the cells' rows are data.</param>
    public Table(string name, string[] headers, Cells cells, int[] rows, TableOptions options)
        : this(name, headers.Select(header => new Heading(header)), cells, rows, options) { }

    /// <param name="rows">Which of the cells' rows are data.</param>
    public Table(string name, IEnumerable<Heading> headings, Cells cells, int[] rows, TableOptions options)
    {
        Name = name;
        Headings = [.. headings];
        string[] headers = [.. Headings.Select(heading => UnicodeText.Compose(heading.Name))];
        Headers = headers;
        _cells = cells;
        _rows = rows;
        _options = options;
        _missingText = new HashSet<string>(
            [.. Numerals.Blanks, .. options.Missing.Select(UnicodeText.Compose)],
            StringComparer.OrdinalIgnoreCase
        ).GetAlternateLookup<ReadOnlySpan<char>>();
        _missingNumbers = [.. options.Missing.Select(code => Numerals.Parse(code, '.') ?? Numerals.Parse(code, ',')).OfType<double>()];
        _marks = new(name, headers, cells, rows, options);
        _parsed = new ParsedColumn?[headers.Length];
        _sources = [.. headers.Select(_ => rows)];
    }

    /// <summary>The rows of a table, with columns that may come from others.</summary>
    public Table(Table rows, BorrowedColumn[] columns, Func<int, string> locate)
        : this(rows.Name, columns.Select(column => column.Heading), rows._cells, rows._rows, rows._options)
    {
        _borrowed = columns;
        _locate = locate;
    }

    public string Name { get; }

    public IReadOnlyList<string> Headers { get; }

    public IReadOnlyList<Heading> Headings { get; }

    public int RowCount => _rows.Length;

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
        int[] Where(Func<int, bool> matches) => [.. Enumerable.Range(0, Headers.Count).Where(matches)];
        string composed = UnicodeText.Compose(header);
        int[] named = Where(column => Headers[column] == composed);
        named = named.Length > 0 ? named : Where(column => UnicodeText.Same(Headers[column], header));
        if (named.Length > 1)
        {
            throw new InvalidDataException($"{Name} has {named.Length} columns named '{header}'. Rename all but one.");
        }

        named = named.Length > 0 ? named : Where(column => Headings[column].Aliases.Any(alias => UnicodeText.Same(alias, header)));
        return named is [int only] ? only : null;
    }

    /// <summary>Null when the value is missing. Accents are composed, so that the same word is the same string in every file.</summary>
    public string? Text(int row, int column)
    {
        ReadOnlySpan<char> cell = Cell(row, column);
        bool isCode =
            _missingNumbers.Length > 0
            && (Numerals.Parse(cell, '.') ?? Numerals.Parse(cell, ',')) is double code
            && _missingNumbers.Contains(code);
        return isCode || IsMissingText(cell) ? null : UnicodeText.Compose(cell.ToString());
    }

    /// <summary>NaN when the value is missing; null when it is text.</summary>
    /// <exception cref="InvalidDataException">The column's decimal mark is in doubt.</exception>
    public double? TryNumber(int row, int column) => Parsed(column).Values[row] is var value and not Word ? value : null;

    /// <summary>NaN when the value is missing.</summary>
    public double Number(int row, int column)
    {
        if (TryNumber(row, column) is double value)
        {
            return value;
        }

        string remedy = Censored(column).ContainsKey(row)
            ? "It marks a trace or a value beyond a limit of detection, which this column cannot hold. Correct it."
            : "Correct it, or list it under 'missing' if it marks a missing value.";
        throw new InvalidDataException($"{Locate(row)}: '{Excerpt(row, column)}' in column '{Headers[column]}' is not a number. {remedy}");
    }

    /// <summary>
    /// A column's censored cells, by row. <see cref="TryNumber"/> takes them for text, except ND among numbers, which also means
    /// "no data". A code that the job lists as missing is not among them.
    /// </summary>
    public IReadOnlyDictionary<int, CensoredValue> Censored(int column) => Parsed(column).Censored;

    /// <summary>Tells whether a column holds quantities, of which any share may be censored, as against names or classes.</summary>
    public bool IsNumeric(int column) => Parsed(column).IsNumeric;

    /// <summary>Gives each empty cell of a column the value above it. It must come before any join.</summary>
    public void FillDown(int column)
    {
        int[] sources = [.. _rows];
        for (int row = 1; row < sources.Length; row++)
        {
            sources[row] = _cells[sources[row], column].IsEmpty ? sources[row - 1] : sources[row];
        }

        _sources[column] = sources;
        _parsed[column] = null;
    }

    /// <summary>Tells whether a column looks like merged cells saved as text: often empty, and no value twice running.</summary>
    public bool LooksMerged(int column)
    {
        int last = 0;
        int runs = 0;
        int empty = 0;
        for (int row = 1; row < RowCount && !Cell(0, column).IsEmpty; row++)
        {
            if (Cell(row, column).IsEmpty)
            {
                runs += last == row - 1 ? 1 : 0;
                empty++;
            }
            else if (Cell(row, column).SequenceEqual(Cell(last, column)))
            {
                return false;
            }
            else
            {
                last = row;
            }
        }

        return runs > 1 && 3 * empty >= RowCount;
    }

    /// <summary>A cell as a name, for which NA is no missing value.</summary>
    public string Label(int row, int column) => UnicodeText.Compose(Cell(row, column).Trim().ToString());

    /// <summary>A cell as a message shows it.</summary>
    public string Excerpt(int row, int column) => Cell(row, column) is var cell && cell.Length > 60 ? $"{cell[..60]}…" : cell.ToString();

    public string Locate(int row) =>
        _locate?.Invoke(row)
        ?? $"{Name}, row {row + 1}" + (Geometry is null && _cells.Line(_rows[row]) is > 0 and int line ? $" (line {line})" : "");

    private static ParsedColumn Borrow(BorrowedColumn column)
    {
        ParsedColumn source = column.Table.Parsed(column.Column);
        Dictionary<int, CensoredValue> censored = column
            .Rows.Index()
            .Where(row => source.Censored.ContainsKey(row.Item))
            .ToDictionary(row => row.Index, row => source.Censored[row.Item]);
        return new(Array.ConvertAll(column.Rows, row => row < 0 ? double.NaN : source.Values[row]), censored, source.IsNumeric);
    }

    private ReadOnlySpan<char> Cell(int row, int column) =>
        _borrowed?[column] is not { } other ? _cells[_sources[column][row], column]
        : other.Rows[row] < 0 ? []
        : other.Table.Cell(other.Rows[row], other.Column);

    private bool IsMissingText(ReadOnlySpan<char> cell) =>
        _missingText.Contains(cell)
        || (_options.Missing.Count > 0 && !System.Text.Ascii.IsValid(cell) && _missingText.Contains(UnicodeText.Compose(cell.ToString())));

    private ParsedColumn Parsed(int column) => _parsed[column] ??= _borrowed is null ? Parse(column) : Borrow(_borrowed[column]);

    private ParsedColumn Parse(int column)
    {
        char mark = _marks.Of(column);
        int[] sources = _sources[column];
        double[] values = new double[sources.Length];
        var censored = new Dictionary<int, CensoredValue>();
        var marked = new List<int>();
        int numbers = 0;
        int words = 0;
        for (int row = 0; row < sources.Length; row++)
        {
            ReadOnlySpan<char> cell = _cells[sources[row], column];
            if (Numerals.Parse(cell, mark == '.' || _cells.IsTyped(sources[row], column) ? '.' : mark) is double value)
            {
                values[row] = Math.Abs(value) >= MissingFrom || _missingNumbers.Contains(value) ? double.NaN : value;
                numbers++;
                continue;
            }

            if (IsMissingText(cell))
            {
                values[row] = double.NaN;
                continue;
            }

            values[row] = Word;
            CensoredValue? bound = CensoredValue.Parse(cell, mark);
            if (bound is not null)
            {
                censored[row] = bound.Value;
            }

            if (Numerals.IsMark(cell))
            {
                marked.Add(row);
            }
            else if (bound is null)
            {
                words++;
            }
        }

        // Without one plain number, <5 beside >5 or beside a word is the name of a class, and ND or T may be a name too.
        bool allBelow = words == 0 && censored.Values.All(cell => cell.Kind == Censoring.Below) && censored.Keys.Except(marked).Any();
        bool isNumeric = numbers > words || allBelow;
        marked.ForEach(row => values[row] = isNumeric ? double.NaN : Word);
        WarnOfCode(column, values);
        return new(values, censored, isNumeric);
    }

    private void WarnOfCode(int column, double[] values)
    {
        if (Numerals.LikelyCode(values) is double code)
        {
            _options.Warn(
                $"{Locate(Array.IndexOf(values, code))}: {code} in column '{Headers[column]}' looks like a code for a missing value, "
                    + $"but was taken as a number ({values.Count(code):N0} in all). "
                    + $"If it is a code, add 'missing: [{code}]' under '{_options.Key}'."
            );
        }
    }

    private sealed record ParsedColumn(double[] Values, Dictionary<int, CensoredValue> Censored, bool IsNumeric);
}
