using System.Buffers;

namespace ActorGeo.Formats.Tables;

/// <summary>
/// Reads separated text, and Geo-EAS. A quotation mark counts only at the start of a value, so 35°10'20" needs no quoting; CSV
/// libraries take it to open a quotation.
/// </summary>
internal static class CsvReader
{
    private const string Separators = "\t;|, ";

    public static Table Read(string name, byte[] bytes, TableOptions options)
    {
        Span<byte> raw = bytes;
        int lines = Math.Max(raw.Count((byte)'\n'), raw.Count((byte)'\r'));
        if (lines > 2 * Cells.MaxRows || Separators[..^1].Max(separator => bytes.AsSpan().Count((byte)separator)) + lines > Cells.MaxCells)
        {
            throw Cells.TooLarge(name);
        }

        string text = TextDecoder.Decode(name, bytes, options.Encoding, options.Key, options.Warn);
        if (
            text.AsSpan().TrimStart().StartsWith("<html", StringComparison.OrdinalIgnoreCase)
            || text.AsSpan().TrimStart() is ['<', '?' or '!', ..]
        )
        {
            throw new InvalidDataException(
                $"{name} is a web page or XML, not a table. Open it in a spreadsheet, and save it as xlsx or CSV."
            );
        }

        if (options is { Separator: null, Header: null } && ReadGeoEas(name, text, options) is { } table)
        {
            return table;
        }

        // Excel's own way to name the separator is a first line such as sep=;
        (char? named, int start) = text is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char mark, '\r' or '\n', ..]
            ? (mark, 5)
            : ((char?)null, 0);
        char separator = options.Separator ?? named ?? Separator(name, text);
        var cells = new Cells(
            name,
            bytes.Length,
            text.Length,
            separator == ' ' ? 0 : Math.Min(Cells.MaxCells, text.AsSpan().Count(separator) + lines + 1)
        );
        if (Split(text.AsSpan(start), separator, cells, 1, int.MaxValue) is int open)
        {
            throw new InvalidDataException($"{name}, line {open}: a quotation mark is not closed. Close it or remove it.");
        }

        return new Layout(cells).ToTable(name, options with { Separator = separator }, ragged: false);
    }

    /// <summary>The one that gives a header and the most numbers. Blanks part the values only if nothing else does.</summary>
    private static char Separator(string name, string text)
    {
        (char Separator, bool Fits, int Values, int Split) Trial(char separator)
        {
            var cells = new Cells(name, text.Length);
            try
            {
                _ = Split(text.AsSpan(0, Math.Min(text.Length, 1 << 18)), separator, cells, 1, Layout.Sample);
            }
            catch (InvalidDataException)
            {
                return (separator, false, 0, separator == ' ' ? 0 : int.MaxValue);
            }

            var layout = new Layout(cells);
            int[] widths = [.. Enumerable.Range(layout.Header ?? 0, cells.RowCount - (layout.Header ?? 0)).Select(cells.Width)];
            return (
                separator,
                layout.Header is not null
                    && widths[0] > 1
                    && 3 * widths.Count(width => width >= widths[0] - 1 && width > 1) > widths.Length,
                layout.Values,
                widths.Count(width => width > 1)
            );
        }

        var trials = Separators[..^1]
            .Where(separator => text.AsSpan(0, Math.Min(text.Length, 1 << 18)).Contains(separator))
            .Select(Trial)
            .ToList();
        return trials.Exists(trial => trial.Fits) ? trials.Where(trial => trial.Fits).MaxBy(trial => trial.Values).Separator
            : Trial(' ').Fits ? ' '
            : trials.Count > 0 ? trials.MaxBy(trial => trial.Split).Separator
            : ',';
    }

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
    private static int? Split(ReadOnlySpan<char> text, char separator, Cells cells, int line, int mostRows)
    {
        SearchValues<char> ends = SearchValues.Create(separator == ' ' ? " \t\r\n" : $"{separator}\r\n");
        string padding = separator == '\t' ? " " : " \t";
        while (!text.IsEmpty && cells.RowCount < mostRows)
        {
            int start = line;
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
