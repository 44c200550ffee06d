using System.Text.RegularExpressions;
using ActorGeo.Formats.Columnar;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Formats.Geometries;

/// <summary>
/// Reads a list of vertices as a table. Unlike a table of data it may have no header, and then its columns have no names; and lines
/// such as blank ones may part its rings, each of which becomes an empty row.
/// </summary>
internal static partial class VertexTable
{
    public static Table Read(InputFile file, TableOptions options) =>
        TableReader.IsWorkbook(file.Bytes) ? OfWorkbook(file, options)
        : ParquetFile.Is(file.Bytes) ? TableReader.Read(file, options)
        : OfText(file, options) ?? TableReader.Read(file, options);

    private static bool IsCoordinate(string cell) => Numerals.IsNumber(cell) || Angle.Parse(cell) is { Parts.Length: > 1 };

    private static bool IsVertex(IEnumerable<string> cells) => cells.Count(IsCoordinate) >= 2;

    private static Table OfWorkbook(InputFile file, TableOptions options)
    {
        Table? bare;
        try
        {
            bare = TableReader.Read(file, options with { Header = 1, Warn = _ => { } });
        }
        catch (InvalidDataException)
        {
            // The first row is empty, or the file has a fault that the ordinary reading will name.
            bare = null;
        }

        if (bare is null || !IsVertex(bare.Headers))
        {
            return TableReader.Read(file, options);
        }

        // The first row was read as the header, but is a vertex.
        IEnumerable<string> Cells(int row) => bare.Headers.Select((_, column) => bare.Text(row, column) ?? "");
        IEnumerable<IEnumerable<string>> rows = Enumerable.Range(0, bare.RowCount).Select(Cells).Prepend(bare.Headers);
        string[] unnamed = [.. bare.Headers.Select(_ => "")];
        return Build(file, unnamed, rows.Select((cells, row) => (row + 1, cells)), options with { DecimalMark = '.' });
    }

    /// <summary>Null if the text is an ordinary table, with a header and no lines between its rings.</summary>
    private static Table? OfText(InputFile file, TableOptions options)
    {
        string text = Decode(file).ReplaceLineEndings("\n");
        if (text.Count('\n') > Cells.MaxRows)
        {
            throw Cells.TooLarge(file.Name);
        }

        string[] lines = text.Split('\n', StringSplitOptions.TrimEntries);
        string[] samples = [.. lines.Where(line => !IsRemark(line) && IsVertex(Split(line, Separator(line)))).Take(9)];
        if (samples.Length == 0)
        {
            return null;
        }

        // The last samples are clear of any titles.
        char separator = Separator(samples[^1]);
        int width = samples.TakeLast(2).Max(line => Split(line, separator).Length);
        string[][] rows = [.. lines.Select(line => IsRemark(line) ? [] : Split(line, separator))];
        bool IsRow(string[] cells) => cells.Length == width && IsVertex(cells);
        int first = Array.FindIndex(rows, IsRow);
        int last = Array.FindLastIndex(rows, IsRow);
        if (first < 0)
        {
            return null;
        }

        string[]? header = Header(lines[..first], separator, width);
        bool hasBreaks = lines[first..last].Any(IsBreak);
        if (header is null && lines[..first].Any(line => !IsRemark(line) && ColumnWord().IsMatch(line)))
        {
            // A header whose names hold the separator is beyond this reader, and must not be lost.
            return hasBreaks ? throw Odd(file, lines, first - 1) : null;
        }

        if (header is not null && !hasBreaks && rows[..first].Any(header.SequenceEqual))
        {
            return null;
        }

        var kept = new List<(int Line, IEnumerable<string> Cells)>();
        foreach ((int index, string[] cells) in rows.Index())
        {
            // Titles and footnotes are passed over, but never a line that may be a vertex.
            bool isWithin = index > first && index < last;
            bool hasNumbers = cells.Length == width ? cells.Any(IsCoordinate) : cells.Length > 1 && IsCoordinate(cells[0]);
            bool mayBeVertex = isWithin ? cells.Length > 0 && !cells.SequenceEqual(header ?? []) : hasNumbers;
            if (IsRow(cells) || (isWithin && IsBreak(lines[index])))
            {
                kept.Add((index + 1, IsRow(cells) ? cells : []));
            }
            else if (mayBeVertex)
            {
                throw Odd(file, lines, index);
            }
        }

        return Build(file, header ?? [.. Enumerable.Repeat("", width)], kept, options with { Separator = separator });
    }

    /// <summary>Whatever no reader of polygons knows comes here, so this is where other formats of polygons are refused.</summary>
    private static string Decode(InputFile file)
    {
        InvalidDataException Foreign(string what) =>
            new($"{file.Name} is {what}, which is not read as a window. Save it as a GeoPackage, a Shapefile, GeoJSON or KML.");
        string start = TextStart.Of(file.Bytes);
        if (start is ['<', ..] || WktCell().IsMatch(start))
        {
            throw Foreign(start is ['<', ..] ? "XML other than KML" : "a table whose WKT starts with no plain polygon");
        }

        try
        {
            return TextDecoder.Decode(file.Name, file.Bytes);
        }
        catch (InvalidDataException)
        {
            throw Foreign("a binary file of an unknown format");
        }
    }

    /// <summary>The last line above the vertices that has a name for each column, even in a comment; null if there is none.</summary>
    private static string[]? Header(string[] above, char separator, int width)
    {
        string[] Names(string line)
        {
            // R quotes its names, and gives none to its column of row numbers.
            string[] names = Split(line.TrimStart('#', ' '), separator);
            return line is ['"', ..] && names.Length == width - 1 ? ["", .. names] : names;
        }

        return above
            .Where(line => line is not ['>', ..])
            .Select(Names)
            .LastOrDefault(names => names.Length == width && !names.Any(IsCoordinate));
    }

    private static bool IsRemark(string line) => line is ['#' or '>', ..];

    private static InvalidDataException Odd(InputFile file, string[] lines, int index) =>
        new(
            $"{file.Name}, line {index + 1}: '{string.Concat(lines[index].Take(60))}' does not have the columns of the vertices. "
                + "Give each vertex a line with the same columns, below one line of their names."
        );

    private static Table Build(
        InputFile file,
        string[] headers,
        IEnumerable<(int Line, IEnumerable<string> Cells)> rows,
        TableOptions options
    )
    {
        var cells = new Cells(file.Name, file.Bytes.Length);
        foreach ((int line, IEnumerable<string> row) in rows)
        {
            foreach (string cell in row)
            {
                cells.Add(cell);
            }

            cells.EndRow(line, keepBlank: true);
        }

        return new Table(file.Name, headers, cells, [.. Enumerable.Range(0, cells.RowCount)], options);
    }

    /// <summary>A comma separates the values unless blanks do, as in "1,5 2,5".</summary>
    private static char Separator(string line) =>
        line.FirstOrDefault(letter => letter is ';' or '|') is not '\0' and var sign ? sign
        : line.Contains(',') && !DecimalCommas().IsMatch(line) ? ','
        : line.Contains('\t') && !SpacedNumbers().IsMatch(line) ? '\t'
        : ' ';

    private static string[] Split(string line, char separator)
    {
        string[] cells = separator == ' ' ? line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) : line.Split(separator);
        return [.. cells.Select(cell => cell.Trim() is ['"', .. var quoted, '"'] ? quoted : cell.Trim())];
    }

    /// <summary>Rings are parted by a blank line (gnuplot), a &gt; (GMT), NA (R), or END and a number (ArcInfo, Osmosis).</summary>
    private static bool IsBreak(string line) => Break().IsMatch(line);

    [GeneratedRegex(@"^(>.*|END|[0-9]+|([\s,;|]|NA|NaN)*)$", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex Break();

    [GeneratedRegex(@"(^|\s)[-+]?[0-9.]+(,[0-9]+)?\s+[-+]?[0-9.]+(,[0-9]+)?(\s|$)", RegexOptions.NonBacktracking)]
    private static partial Regex DecimalCommas();

    [GeneratedRegex(@"POLYGON ?Z?M? ?\(\(")]
    private static partial Regex WktCell();

    [GeneratedRegex("[0-9] +[-+]?[0-9]", RegexOptions.NonBacktracking)]
    private static partial Regex SpacedNumbers();

    [GeneratedRegex(@"\b(x|y|lon|long|lat|longitude?|latitude?|easting|northing)\b", RegexOptions.IgnoreCase)]
    private static partial Regex ColumnWord();
}
