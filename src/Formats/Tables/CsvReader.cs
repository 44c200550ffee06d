using System.Buffers;
using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Tables;

/// <summary>
/// Reads separated text, and Geo-EAS. A quotation mark counts only at the start of a value, so 35°10'20" needs no quoting; CSV
/// libraries take it to open a quotation.
/// </summary>
internal static partial class CsvReader
{
    public static Table Read(string name, byte[] bytes, TableOptions options)
    {
        Span<byte> raw = bytes;
        int lines = Math.Max(raw.Count((byte)'\n'), raw.Count((byte)'\r'));
        if (
            lines > 2 * Cells.MaxRows
            || SeparatorTrial.Signs.Max(separator => bytes.AsSpan().Count((byte)separator)) + lines > Cells.MaxCells
        )
        {
            throw Cells.TooLarge(name);
        }

        string text = TextDecoder.Decode(name, bytes, options.Encoding, options.Key, options.Warn);
        if (
            text.AsSpan().TrimStart().StartsWith("<html", StringComparison.OrdinalIgnoreCase)
            || text.AsSpan().TrimStart() is ['<', '?' or '!', ..]
        )
        {
            string remedy = Path.GetExtension(name).ToUpperInvariant() is ".GPX" or ".GML"
                ? "GPX and GML are not read. Convert it to GeoPackage or CSV, with a GIS or ogr2ogr."
                : "Open it in a spreadsheet, and save it as xlsx or CSV.";
            throw new InvalidDataException($"{name} is a web page or XML, not a table. {remedy}");
        }

        if (options is { Separator: null, Header: null } && ReadGeoEas(name, text, options) is { } table)
        {
            return table;
        }

        // Excel's own way to name the separator is a first line such as sep=;
        (char? named, int start) = text is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char mark, '\r' or '\n', ..]
            ? (mark, 5)
            : ((char?)null, 0);
        text = WithRowNamesHeaded(name, text[start..]);
        char? given = options.Separator ?? named;
        options = options with { Separator = given ?? SeparatorTrial.Choose(name, text) };
        bool mayPad = options.Separator == ' ' || (options.Separator == '\t' && given is null);
        if (options.Separator == ' ' && ReadAligned(name, text, options) is { } aligned)
        {
            return aligned;
        }

        try
        {
            return ReadSeparated(name, text, lines, options);
        }
        catch (InvalidDataException) when (mayPad)
        {
            if (ReadPadded(name, text, options) is { } padded)
            {
                return padded;
            }

            throw;
        }
    }

    /// <summary>R's write.table starts each row with its number in quotes, and gives that column no name. This names it.</summary>
    /// <remarks>Commas are left alone: there a value too many may be a decimal comma, and write.csv does name the column.</remarks>
    private static string WithRowNamesHeaded(string name, string text)
    {
        if (RowNames().Match(text) is not { Success: true } match)
        {
            return text;
        }

        char separator = match.Groups["separator"].Value[0];
        var cells = new Cells(name, text.Length, Math.Min(text.Length, SeparatorTrial.SampleLength));
        bool HasOneMore(int row) => cells.Width(row) == cells.Width(0) + 1 && !cells[row, cells.Width(0)].IsEmpty;
        bool isShort =
            Split(text, separator, cells, 1, Layout.Sample) is null && Enumerable.Range(1, cells.RowCount - 1).All(HasOneMore);
        return isShort ? $"\"row.names\"{separator}{text}" : text;
    }

    [GeneratedRegex("""\A"[^"\r\n]+"(?<separator>[ \t;])"[^\r\n]*"\r?\n"[0-9]+"\k<separator>""")]
    private static partial Regex RowNames();

    private static Table ReadSeparated(string name, string text, int lines, TableOptions options)
    {
        char separator = options.Separator!.Value;
        int count = separator == ' ' ? 0 : Math.Min(Cells.MaxCells, text.AsSpan().Count(separator) + lines + 1);
        var cells = new Cells(name, text.Length, text.Length, count);
        if (Split(text, separator, cells, 1, int.MaxValue) is int open)
        {
            throw new InvalidDataException($"{name}, line {open}: a quotation mark is not closed. Close it or remove it.");
        }

        return new Layout(cells).ToTable(name, options, ragged: false);
    }

    /// <summary>
    /// Reads by position where a rule or the header confirms the columns. That comes before splitting at blanks, since an empty cell
    /// and a name of two words make a line of the right length.
    /// </summary>
    private static Table? ReadAligned(string name, string text, TableOptions options)
    {
        SeparatorTrial? blanks = SeparatorTrial.Of(name, text, ' ');
        if (options.Header is null && blanks?.HasDataForHeader == true)
        {
            return ReadPadded(name, text, options);
        }

        // In a long file, such lines seldom come without one of another length, which leads to ReadPadded. That spares a search.
        bool isEven = blanks?.IsEven == true;
        if (isEven && text.Length > SeparatorTrial.SampleLength)
        {
            return null;
        }

        int? header = options.Header ?? (isEven ? blanks!.HeaderLine : null);
        if (TextBlock.Find(text, header) is not { } block || FixedWidth.Find(block) is not { } columns)
        {
            return null;
        }

        bool isConfirmed = block.Rule.Length > 0 || columns.Count == TextBlock.Words(block.Names).Length;
        return isConfirmed ? ToTable(name, columns.Split(name), block, options) : null;
    }

    /// <summary>Reads text whose lines do not all have the header's length, since blanks lie inside values or tabs pad them.</summary>
    private static Table? ReadPadded(string name, string text, TableOptions options) =>
        TextBlock.Find(text, options.Header) is { } block
        && (FixedWidth.Find(block)?.Split(name) ?? UnevenGaps.Split(name, block)) is { } cells
            ? ToTable(name, cells, block, options)
            : null;

    private static Table ToTable(string name, Cells cells, TextBlock block, TableOptions options) =>
        new Layout(cells).ToTable(name, options with { Header = block.Header + 1 }, ragged: false);

    /// <summary>A title, the number of variables, a line for each one's name, and rows of numbers. Null for any other text.</summary>
    private static Table? ReadGeoEas(string name, string text, TableOptions options)
    {
        var lines = new List<string>();
        int count = 0,
            at = 0;
        while (lines.Count < count + 2 && text.AsSpan(at).IndexOfAny('\r', '\n') is >= 0 and < 1000 and int length)
        {
            lines.Add(text.Substring(at, length).Trim());
            at += length + (text.AsSpan(at + length).StartsWith("\r\n") ? 2 : 1);
            if (
                lines.Count == 2
                && !(
                    !lines[1].Any(char.IsLetter)
                    && int.TryParse(lines[1].Split(' ', '\t')[0], out count)
                    && count is > 1 and <= Cells.MaxColumns
                )
            )
            {
                return null;
            }
        }

        if (
            lines.Count != count + 2
            || lines.Skip(2).Any(line => line.Length == 0 || !char.IsLetter(line.FirstOrDefault(char.IsLetterOrDigit)))
        )
        {
            return null;
        }

        var cells = new Cells(name, text.Length, text.Length);
        _ = Split(text[at..].Replace(',', ' '), ' ', cells, count + 3, int.MaxValue);
        if (cells.RowCount == 0 || cells.Width(0) != count)
        {
            return null;
        }

        int[] rows = [.. Enumerable.Range(0, cells.RowCount)];
        return Array.FindIndex(rows, row => cells.Width(row) != count) is >= 0 and int odd
            ? throw new InvalidDataException(
                $"{name}, row {odd + 1} (line {cells.Line(odd)}) has {cells.Width(odd)} values, but line 2 announces {count}. Give every row a value for each variable."
            )
            : new Table(
                name,
                [.. lines.Skip(2).Select(line => string.Join(' ', line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)))],
                cells,
                rows,
                options with
                {
                    DecimalMark = '.',
                }
            )
            {
                MissingFrom = 1e21,
            };
    }

    /// <returns>The line of a quotation mark that is not closed, or null.</returns>
    public static int? Split(ReadOnlySpan<char> text, char separator, Cells cells, int line, int mostRows)
    {
        SearchValues<char> ends = SearchValues.Create(separator == ' ' ? " \t\r\n" : $"{separator}\r\n");
        string padding = separator == '\t' ? " " : " \t";
        while (!text.IsEmpty && cells.RowCount < mostRows)
        {
            int start = line;
            if (separator == ' ' && text.IndexOfAny('\r', '\n') is var end && TextBlock.IsRule(end < 0 ? text : text[..end]))
            {
                text = end < 0 ? [] : text[end..];
            }

            for (bool first = true; ; first = false)
            {
                text = text is [' ' or '\t', ..] ? text.TrimStart(padding) : text;
                int length =
                    first && text is ['#', ' ', ..] && !text[..Math.Max(0, text.IndexOfAny('\r', '\n'))].Contains(separator)
                        ? text.IndexOfAny('\r', '\n')
                        : text.IndexOfAny(ends);
                length = length < 0 ? text.Length : length;
                if (
                    text is ['"', ..]
                    && Closing(text) is int close
                    && text[(close + 1)..] is var rest
                    && (separator == ' ' ? rest : rest.TrimStart(padding)) is var after
                    && (after.IsEmpty || ends.Contains(after[0]))
                )
                {
                    ReadOnlySpan<char> value = text[1..close];
                    line += Math.Max(value.Count('\n'), value.Count('\r'));
                    cells.Add(value.Contains('"') ? value.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : value);
                    text = after;
                }
                else if (text is ['"', ..] && text[..length].Count('"') == 1)
                {
                    return line;
                }
                else
                {
                    if (length > 0 || separator != ' ')
                    {
                        cells.Add(text[..length]);
                    }

                    text = text[length..];
                }

                if (text is [] or ['\r' or '\n', ..])
                {
                    break;
                }

                text = text[1..];
            }

            cells.EndRow(start);
            text = text[Math.Min(text.Length, text is ['\r', '\n', ..] ? 2 : 1)..];
            line++;
        }

        return null;
    }

    /// <summary>The first quotation mark after the opening one that is not doubled.</summary>
    private static int? Closing(ReadOnlySpan<char> text)
    {
        for (int at = 1; text[at..].IndexOf('"') is >= 0 and int next; at += next + 2)
        {
            if (text[(at + next + 1)..] is not ['"', ..])
            {
                return at + next;
            }
        }

        return null;
    }
}
