using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace ActorGeo.Formats.Tables;

/// <summary>Reads text separated by commas, semicolons or tabs, whose first line names the columns. Blank rows are passed over.</summary>
internal static partial class CsvReader
{
    /// <exception cref="InvalidDataException">The file is not such a table.</exception>
    public static Table Read(string name, byte[] bytes, IEnumerable<string> missingCodes)
    {
        string text = TextDecoder.Decode(name, bytes);
        string firstLine = Quoted().Replace(new StringReader(text.TrimStart('\r', '\n', ' ')).ReadLine() ?? "", "");
        char separator = "\t;,".FirstOrDefault(firstLine.Contains, ',');
        var rows = new List<string[]>();
        var lines = new List<int>();
        try
        {
            using SepReader reader = Sep.New(separator)
                .Reader(o => o with { HasHeader = false, DisableColCountCheck = true })
                .FromText(text);
            foreach (SepReader.Row row in reader)
            {
                string[] cells = new string[row.ColCount];
                for (int c = 0; c < cells.Length; c++)
                {
                    cells[c] = Unquote(row[c].Span.Trim(), separator)
                        ?? throw new InvalidDataException(
                            $"{name}, line {row.LineNumberFrom}: a quotation mark is not closed. Close it or remove it."
                        );
                }

                if (cells.Any(cell => cell.Length > 0))
                {
                    rows.Add(cells);
                    lines.Add(row.LineNumberFrom);
                }
            }
        }
        catch (NotSupportedException fault)
        {
            throw new InvalidDataException(
                $"{name} has a row that is too long to read. Look for a quotation mark that is not closed.",
                fault
            );
        }

        if (rows.Count < 2)
        {
            throw new InvalidDataException($"{name} has no rows of data. It needs a line of column names, then a line for each place.");
        }

        string[] headers = rows[0];
        rows.RemoveAt(0);
        lines.RemoveAt(0);
        CheckWidths(name, headers, rows, lines);
        if (rows[^1].FirstOrDefault(Summary().IsMatch) is { } label)
        {
            throw new InvalidDataException($"{name}, line {lines[^1]}: the row '{label}' sums up the others. Remove it, or rename it.");
        }

        return new Table(name, headers, rows, lines, UsesDecimalComma(name, rows, lines, separator), missingCodes);
    }

    /// <summary>Null when a stray quotation mark has swallowed what follows it.</summary>
    private static string? Unquote(ReadOnlySpan<char> cell, char separator)
    {
        if (cell is ['"', .., '"'] && cell[1..^1].Count('"') == 2 * cell[1..^1].Count("\"\""))
        {
            return cell[1..^1].Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        }

        return cell.ContainsAny('\n', '\r', separator) ? null : cell.ToString();
    }

    private static void CheckWidths(string name, string[] headers, List<string[]> rows, List<int> lines)
    {
        int named = Array.FindLastIndex(headers, header => header.Length > 0) + 1;
        for (int row = 0; row < rows.Count; row++)
        {
            if (rows[row].Length < named || rows[row].Skip(headers.Length).Any(cell => cell.Length > 0))
            {
                throw new InvalidDataException(
                    $"{name}, row {row + 1} (line {lines[row]}) has {rows[row].Length} values, but the first line names {named} columns. "
                        + "Give every row a value for each column, quote values that hold the separator, and remove titles and footers."
                );
            }
        }
    }

    /// <summary>
    /// Whether 1,5 is a number. A file that also writes 1.5 is refused, since one of the two marks may separate thousands.
    /// </summary>
    private static bool UsesDecimalComma(string name, List<string[]> rows, List<int> lines, char separator)
    {
        int comma = rows.FindIndex(row => row.Any(cell => cell.Contains(',') && CommaNumber().IsMatch(cell)));
        int point =
            comma < 0 ? -1 : rows.FindIndex(row => row.Any(cell => CommaNumber().IsMatch(cell.Replace('.', ',')) && cell.Contains('.')));
        if (point >= 0 && separator != ',')
        {
            throw new InvalidDataException(
                $"{name} writes numbers with a comma (line {lines[comma]}) and with a point (line {lines[point]}). "
                    + "Use one decimal mark, and no separator of thousands."
            );
        }

        return comma >= 0 && separator != ',';
    }

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex("^(grand total|total(s|es)?|totais|sum|suma|soma|mean|average|promedio):?$", RegexOptions.IgnoreCase)]
    private static partial Regex Summary();

    [GeneratedRegex(@"^[-+]?\d+,\d+([eE][-+]?\d+)?$")]
    private static partial Regex CommaNumber();
}
