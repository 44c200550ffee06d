namespace ActorGeo.Formats.Tables;

/// <summary>Finds each column's decimal mark. A number such as 1,234 can be read two ways, so other numbers must settle it.</summary>
internal sealed class DecimalMarks(string name, string[] headers, Cells cells, int[] rows, TableOptions options)
{
    private readonly Evidence?[] _columns = new Evidence?[headers.Length];

    /// <exception cref="InvalidDataException">The file leaves it in doubt.</exception>
    public char Of(int column)
    {
        if (options.DecimalMark is char given)
        {
            return given;
        }

        Evidence own = Survey(column);
        string Cell(int row) => $"'{cells[row, column]}' (line {cells.Line(row)})";
        if (own is { Point: int point, Comma: int comma })
        {
            throw new InvalidDataException(
                $"{name}: column '{headers[column]}' writes numbers with a comma, as {Cell(comma)}, and with a point, as {Cell(point)}. Use one decimal mark."
            );
        }

        if (own.Doubtful is not int doubtful || own.Point is not null || own.Comma is not null)
        {
            // 1,5 beside 1.234 is a thousand only if the file groups digits elsewhere.
            char mark = own.Comma is null ? '.' : ',';
            return own.Other(mark) is int row && !Groups(mark) ? throw Doubt(Cell(row), column) : mark;
        }

        char written = cells[doubtful, column].Contains(',') ? ',' : '.',
            other = written == ',' ? '.' : ',';
        bool Shown(char mark) =>
            Enumerable.Range(0, headers.Length).Select(Survey).Any(one => (mark == '.' ? one.Point : one.Comma) is not null);
        bool usual = options.Separator == ';' ? !own.HasWhole : written == '.' || (options.Separator != ',' && !own.HasWhole);
        return own.Other(written) is not null ? throw Doubt(Cell(doubtful), column)
            : written == '.' && options.Separator == ',' && !Groups(',') ? '.'
            : (Shown(written), Shown(other)) switch
            {
                (true, false) => written,
                (false, true) when Groups(other) || (options.Separator == ',' && written == ',') => other,
                (false, false) when usual => written,
                _ => throw Doubt(Cell(doubtful), column),
            };
    }

    private InvalidDataException Doubt(string cell, int column) =>
        new(
            $"{name}: in {cell} of column '{headers[column]}', the mark may separate decimals or thousands. Set '{options.Key}.decimal' to point or comma, whichever marks the decimals."
        );

    /// <summary>
    /// Whether some number has this decimal mark and surely separates thousands with the other, as 1.234,5 and 1.234.567 do.
    /// </summary>
    private bool Groups(char mark) => Enumerable.Range(0, headers.Length).Select(Survey).Any(one => one.GroupsFor == mark);

    private Evidence Survey(int column)
    {
        if (_columns[column] is { } known)
        {
            return known;
        }

        var found = new Evidence();
        foreach (int row in rows)
        {
            ReadOnlySpan<char> cell = cells[row, column];
            bool hasPoint = cell.Contains('.'),
                hasComma = cell.Contains(',');
            if (!hasPoint && !hasComma)
            {
                found.HasWhole |= cell is [.., >= '1' and <= '9'];
            }
            else if (
                !cells.IsTyped(row, column)
                && (
                    hasComma
                        ? hasPoint || found.Comma is null || found.GroupsFor is null && cell.Count(',') > 1
                        : found.Point is null || cell.Count('.') > 1
                )
            )
            {
                (bool asPoint, bool asComma) = (Numerals.Parse(cell, '.') is not null, Numerals.Parse(cell, ',') is not null);
                if (asPoint && asComma)
                {
                    found.DoubtfulPoint ??= hasPoint ? row : null;
                    found.DoubtfulComma ??= hasComma ? row : null;
                }
                else if (asPoint || asComma)
                {
                    found.Point ??= asPoint ? row : null;
                    found.Comma ??= asComma ? row : null;
                    found.GroupsFor ??= asPoint ? (hasComma ? '.' : null) : (hasPoint ? ',' : null);
                }
            }
        }

        return _columns[column] = found;
    }

    /// <summary>The first rows whose numbers can have only that decimal mark, and the first whose one mark could be either.</summary>
    private sealed class Evidence
    {
        public int? Point { get; set; }

        public int? Comma { get; set; }

        public int? DoubtfulPoint { get; set; }

        public int? DoubtfulComma { get; set; }

        public int? Doubtful => DoubtfulPoint ?? DoubtfulComma;

        public char? GroupsFor { get; set; }

        /// <summary>Whether some number has no mark, as those below a thousand would if the marks separated thousands.</summary>
        public bool HasWhole { get; set; }

        /// <summary>A doubtful number that is written with the mark which is not this one.</summary>
        public int? Other(char mark) => mark == '.' ? DoubtfulComma : DoubtfulPoint;
    }
}
