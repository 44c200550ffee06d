using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Tables;

/// <summary>Finds the table among a sheet's rows: below its titles, and above its totals and footnotes.</summary>
internal sealed partial class Layout
{
    /// <summary>How many rows are looked at to tell the columns of numbers.</summary>
    public const int Sample = 400;

    private readonly Cells _cells;
    private readonly int[] _numeric;

    public Layout(Cells cells)
    {
        _cells = cells;
        int[] rows = [.. Enumerable.Range(0, Math.Min(cells.RowCount, Sample))];
        int[] counts =
        [
            .. Enumerable
                .Range(0, rows.Select(cells.Width).DefaultIfEmpty().Max())
                .Select(column => rows.Count(row => IsValue(row, column))),
        ];

        // Titles and notes put words above numbers, so only the rows that have a number count against a column.
        int[] valued = [.. rows.Where(row => Enumerable.Range(0, cells.Width(row)).Any(column => IsValue(row, column)))];
        _numeric =
        [
            .. Enumerable
                .Range(0, counts.Length)
                .Where(column => counts[column] > 0 && 2 * counts[column] >= valued.Count(row => IsWord(row, column))),
        ];
        Values = counts.Sum();
        int most = 0;
        foreach (int row in rows.Where(row => !IsComment(row) || Filled(row) >= _numeric.Length))
        {
            int words = _numeric.Count(column => IsWord(row, column));
            if (
                words >= Math.Clamp(_numeric.Length, 1, 2)
                && words >= most + (Header is int best && (IsComment(best) || Filled(row) > Filled(best) + 1) ? 0 : 1)
            )
            {
                (Header, most) = (row, words);
            }
            else if (Header is int header && 2 * Numbers(row) > _numeric.Length && 2 * Filled(header) > Filled(row) && !IsComment(row))
            {
                break;
            }
        }
    }

    /// <summary>The row with most words in the columns of numbers, of those above the data.</summary>
    public int? Header { get; }

    /// <summary>How many cells of the sample are numbers or angles.</summary>
    public int Values { get; }

    /// <param name="ragged">Whether rows end at their last value, as in a workbook. In text, a short row has lost a separator.</param>
    public Table ToTable(string name, TableOptions options, bool ragged)
    {
        int header = FindHeader(name, options);
        bool hasSubheader = HasSubheader(header);
        int first = header + (hasSubheader ? 2 : 1);
        string[] given = _cells.Row(header);
        Heading[] headings = hasSubheader ? Heading.Join(Names(header), Names(header + 1), lowerNames: false) : Headings(header);
        int named = Array.FindLastIndex(headings, heading => heading.Name.Length > 0) + 1;
        void PassOver(int row, string what) => options.Warn($"{name}, line {_cells.Line(row)} was passed over as {what}: '{Start(row)}'.");
        for (
            ;
            first < Math.Min(_cells.RowCount - 1, header + 3)
                && Numbers(first) == 0
                && _numeric.Any(column => IsWord(first, column))
                && !IsComment(first);
            first++
        )
        {
            PassOver(first, "the units of the columns");
            string[] units = Names(first);
            headings = [.. headings.Select((one, column) => one with { Unit = $"{one.Unit} {units.ElementAtOrDefault(column)}".Trim() })];
        }

        int end = FooterStart(first, named, ragged);
        foreach (int row in Enumerable.Range(end, _cells.RowCount - end).Where(row => Numbers(row) > 0 && !IsComment(row)))
        {
            PassOver(row, IsSummary(row) ? "a summary of the other rows" : "a footnote");
        }

        var rows = new List<int>(Math.Max(0, end - first));
        for (int row = first; row < end; row++)
        {
            if (IsComment(row) || (_cells[row, 0].SequenceEqual(given[0]) && _cells.Row(row).SequenceEqual(given)))
            {
                continue;
            }

            if (
                !ragged
                && (
                    _cells.Width(row) < named
                    || (_cells.Width(row) > headings.Length && _cells.Row(row).Skip(headings.Length).Any(cell => cell.Length > 0))
                )
            )
            {
                throw new InvalidDataException(
                    $"{name}, row {rows.Count + 1} (line {_cells.Line(row)}) has {_cells.Width(row)} values, but line {_cells.Line(header)} names {named} columns. "
                        + $"Give every row a value for each column, and quote values that hold the separator; or set '{options.Key}.header' or '{options.Key}.separator' if they were mistaken."
                );
            }

            rows.Add(row);
        }

        return rows.Count > 0 ? new Table(name, headings, _cells, [.. rows], options) : throw Empty(name);
    }

    /// <summary>Tells whether a cell is a number or an angle.</summary>
    public static bool IsValue(ReadOnlySpan<char> cell) =>
        Numerals.IsNumber(cell) || Angle.Parse(cell) is { Parts.Length: > 1 } or { Digits: > 3 } || IsDecimalAngle(cell);

    private static InvalidDataException Empty(string name) =>
        new($"{name} has no rows of data. It needs a line of column names, then a line for each place.");

    private int FindHeader(string name, TableOptions options)
    {
        if (options.Header is int line)
        {
            return Enumerable.Range(0, _cells.RowCount).FirstOrDefault(row => _cells.Line(row) == line, -1) is >= 0 and int row
                ? row
                : throw new InvalidDataException(
                    $"{name} has nothing on line {line}. Set '{options.Key}.header' to the line that names the columns."
                );
        }

        return _cells.RowCount < 2
            ? throw Empty(name)
            : Header
                ?? (
                    Numbers(0) == 0
                        ? 0
                        : throw new InvalidDataException(
                            $"{name} has no line of column names above its numbers. Add one, or give its line as '{options.Key}.header'."
                        )
                );
    }

    private string[] Names(int row)
    {
        string[] names = [.. _cells.Row(row).Select(text => Blanks().Replace(text, " "))];
        names[0] = names[0] is ['#', _, ..] ? names[0][1..].Trim() : names[0];
        return names;
    }

    /// <summary>The header's names, joined with those of the row above it, unless that is a title.</summary>
    private Heading[] Headings(int header)
    {
        string[] names = Names(header);
        if (header == 0)
        {
            return [.. names.Select(name => new Heading(name))];
        }

        int upper = header - 1;
        bool repeats = names.Where(name => name.Length > 0).CountBy(name => name).Any(name => name.Value > 1);
        bool isNames = (Filled(upper) > 1 || _cells[upper, 0].IsEmpty) && (Numbers(upper) == 0 || repeats);
        string[] above = isNames ? [.. Names(upper).Take(Math.Max(names.Length, _numeric.LastOrDefault() + 1))] : [];

        // Text that stands apart from the header can fill its gaps, but heads no columns.
        bool adjoins = _cells.Line(upper) + 1 == _cells.Line(header) && !IsComment(upper);
        above = adjoins || repeats ? above : [.. above.Take(names.Length).Select((text, column) => names[column].Length == 0 ? text : "")];
        return Heading.Join(above, names, lowerNames: true);
    }

    /// <summary>
    /// Tells whether the row below the header tells apart the columns that one of its names spans. That row may hold numbers, such as
    /// years or depths, but none under a name that has a column to itself, as a row of data would.
    /// </summary>
    private bool HasSubheader(int header)
    {
        int lower = header + 1;
        if (lower + 1 >= _cells.RowCount || IsComment(lower))
        {
            return false;
        }

        int start = Array.FindIndex(_cells.Row(header), name => name.Length > 0);
        bool IsSpanned(int column) =>
            column > start
            && !_cells[lower, column].IsEmpty
            && !_cells[lower, column - 1].IsEmpty
            && (_cells[header, column].IsEmpty || _cells[header, column].SequenceEqual(_cells[header, column - 1]));
        bool IsAlone(int column) => !IsSpanned(column) && !IsSpanned(column + 1);
        int[] alone = [.. _numeric.Where(IsAlone)];
        bool hasLabel = Enumerable
            .Range(0, _cells.Width(lower))
            .Except(_numeric)
            .Any(column => IsAlone(column) && IsWord(lower, column) && !_cells[lower, column].SequenceEqual(_cells[header, column]));
        bool hasWords = _numeric.Any(column => IsWord(lower, column));
        if (alone.Any(column => IsValue(lower, column)) || (!hasWords && (alone.Length == 0 || hasLabel)))
        {
            return false;
        }

        // Names may also repeat further apart, as in pH, Clay, pH, Clay.
        int Distinct(params int[] rows) =>
            _numeric.DistinctBy(column => string.Join('\n', rows.Select(row => _cells[row, column].ToString()))).Count();
        bool tellsApart = Distinct(header) < _numeric.Length && Distinct(header, lower) == _numeric.Length && Numbers(lower) == 0;
        return _numeric.Any(IsSpanned) || (tellsApart && hasWords && _numeric.All(column => !_cells[header, column].IsEmpty));
    }

    /// <summary>
    /// The first of the totals and notes at the end. A bare name right below the data is a place whose values are missing.
    /// </summary>
    private int FooterStart(int first, int named, bool ragged)
    {
        bool IsShort(int row) => !ragged && _cells.Width(row) < named;
        bool IsNote(int row) =>
            Numbers(row) < Math.Min(2, _numeric.Length)
            && (IsShort(row) || 2 * Filled(row) <= named)
            && Enumerable.Range(0, _cells.Width(row)).Any(column => IsWord(row, column));
        bool IsPlace(int row) =>
            !IsSummary(row)
            && !IsComment(row)
            && !IsShort(row)
            && _cells.Line(row) == _cells.Line(row - 1) + 1
            && !_numeric.Any(column => IsWord(row, column))
            && Start(row) is var text
            && !text.Contains(':')
            && text.Count(' ') < 4;

        int end = _cells.RowCount;
        while (end > Math.Max(first + 1, _cells.RowCount - Sample) && (IsSummary(end - 1) || IsComment(end - 1) || IsNote(end - 1)))
        {
            end--;
        }

        while (end < _cells.RowCount && IsPlace(end))
        {
            end++;
        }

        return end;
    }

    private bool IsSummary(int row) => _cells.Row(row).FirstOrDefault(cell => cell.Length > 0) is { } label && Summary().IsMatch(label);

    private bool IsComment(int row) =>
        _cells[row, 0] is ['#', ..] or ['/', '/', ..]
        && !Numerals.IsMark(_cells[row, 0])
        && (_cells[row, 0] is ['#', ' ', ..] || 2 * Numbers(row) <= _numeric.Length);

    private bool IsValue(int row, int column) => IsValue(_cells[row, column]);

    /// <summary>With its decimals, so that a code such as N1 is not one.</summary>
    private static bool IsDecimalAngle(ReadOnlySpan<char> cell) => cell.ContainsAny(".,°") && Angle.Parse(cell) is not null;

    private bool IsWord(int row, int column) => !Numerals.IsMark(_cells[row, column]) && !IsValue(row, column);

    private int Numbers(int row) => _numeric.Count(column => IsValue(row, column));

    private int Filled(int row) => _cells.Row(row).Count(cell => cell.Length > 0);

    private string Start(int row) => string.Concat(string.Join(' ', _cells.Row(row).Where(cell => cell.Length > 0)).Take(60));

    [GeneratedRegex(
        @"^((grand |sub)?total(s|es)?( general| geral)?|totais|sum|suma|soma|mean|average|median|promedio|m[eé]dia|(min|max)(imum)?|m[ií]nimo|m[aá]ximo|count)\s*:?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Summary();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Blanks();
}
