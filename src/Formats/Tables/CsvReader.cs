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
        text = text[start..];
        char separator = options.Separator ?? named ?? Separator(name, text);
        options = options with { Separator = separator };
        return separator == ' ' ? ReadBlanks(name, text, options) : ReadSeparated(name, text, lines, options);
    }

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

    /// <summary>Blanks may part the values, pad them to fixed widths, or lie inside them.</summary>
    private static Table ReadBlanks(string name, string text, TableOptions options)
    {
        TextBlock? block = TextBlock.Find(text, options.Header);
        FixedWidth? aligned = block is null ? null : FixedWidth.Find(block);
        Table From(Cells cells) => new Layout(cells).ToTable(name, options with { Header = block!.Header + 1 }, ragged: false);

        // An empty cell and a name of two words make a line of the right length, so position decides wherever it can.
        if (aligned is not null && (aligned.IsRuled || aligned.Columns == TextBlock.Words(block!.Names).Length))
        {
            return From(aligned.Split(name));
        }

        try
        {
            return ReadSeparated(name, text, 0, options);
        }
        catch (InvalidDataException) when (block is not null)
        {
            Cells? cells = aligned?.Split(name) ?? UnevenGaps.Split(name, block);
            if (cells is null)
            {
                throw;
            }

            return From(cells);
        }
    }

    /// <summary>The one that gives a header and the most numbers. Blanks part the values only if nothing else does so evenly.</summary>
    private static char Separator(string name, string text)
    {
        string sample = text[..Math.Min(text.Length, 1 << 18)];
        Trial[] trials = [.. Separators[..^1].Where(sample.Contains).Select(separator => Try(name, sample, separator))];
        Trial? best = trials.Where(trial => trial.Fits).MaxBy(trial => trial.Values);
        if (best is { IsEven: true, Separator: not '\t' } or { IsEven: true, JoinsNumbers: false })
        {
            return best.Separator;
        }

        Trial blanks = Try(name, sample, ' ');
        TextBlock? block = TextBlock.Find(sample, null);
        if (best is null)
        {
            // Names with blanks spoil the trial of blanks. A header with none of the other separators speaks for them all the same.
            bool onlyBlanks = block is not null && !block.Names.AsSpan().ContainsAny(";|,");
            return blanks.Fits || onlyBlanks ? ' ' : trials.MaxBy(trial => trial.Split)?.Separator ?? ',';
        }

        // Tabs that only pad the columns give rows of different lengths, or leave numbers together in a cell.
        bool pads =
            best.Separator == '\t'
            && (blanks.IsEven || (!best.IsEven && block is not null && (FixedWidth.Find(block) ?? (object?)UnevenGaps.Split(name, block)) is not null));
        return pads || block is { Rule.Length: > 1 } ? ' ' : best.Separator;
    }

    private static Trial Try(string name, string sample, char separator)
    {
        var cells = new Cells(name, sample.Length);
        try
        {
            _ = Split(sample, separator, cells, 1, Layout.Sample);
        }
        catch (InvalidDataException)
        {
            return new(separator) { Split = separator == ' ' ? 0 : int.MaxValue };
        }

        var layout = new Layout(cells);
        int header = layout.Header ?? 0;
        int[] rows = [.. Enumerable.Range(header, cells.RowCount - header)];
        int[] widths = [.. rows.Select(cells.Width)];
        bool fits =
            layout.Header is not null && widths[0] > 1 && 3 * widths.Count(width => width >= widths[0] - 1 && width > 1) > widths.Length;

        // The sample may end in the middle of a line, and notes have few numbers.
        int[] valued = [.. rows.SkipLast(sample.Length < 1 << 18 ? 0 : 1).Where(row => cells.Row(row).Count(HasDigit) > 1)];
        int named = fits ? Array.FindLastIndex(cells.Row(header), cell => cell.Length > 0) + 1 : 0;
        bool IsEven(int row) => cells.Width(row) >= named && cells.Row(row).Skip(widths[0]).All(cell => cell.Length == 0);
        return new(separator)
        {
            Fits = fits,
            IsEven = fits && valued.All(IsEven),
            JoinsNumbers = rows.Skip(1).Take(20).Any(row => cells.Row(row).Any(JoinsNumbers)),
            Values = layout.Values,
            Split = widths.Count(width => width > 1),
        };
    }

    private static bool HasDigit(string cell) => cell.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>"4.5 12" and "A 4.5" are two values; "1 234" and "Site 12" may be one.</summary>
    private static bool JoinsNumbers(string cell)
    {
        string[] words = cell.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string[] numbers = [.. words.Where(word => Numerals.IsNumber(word))];
        bool hasMeasurement = numbers.Any(number => number.Length > 4 || number.Contains('.'));
        return words.Length > 1 && !Numerals.IsNumber(cell) && (numbers.Length == words.Length || hasMeasurement);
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

    /// <summary>How the start of a file looks when it is split at some separator.</summary>
    private sealed record Trial(char Separator)
    {
        /// <summary>Whether it has a header, and many rows of about that length.</summary>
        public bool Fits { get; init; }

        /// <summary>Whether every row of values has the header's length.</summary>
        public bool IsEven { get; init; }

        public bool JoinsNumbers { get; init; }

        /// <summary>How many cells are numbers.</summary>
        public int Values { get; init; }

        /// <summary>How many rows have several cells.</summary>
        public int Split { get; init; }
    }
}
