using System.Text;
using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Tables;

/// <summary>The lines of a table that is laid out with blanks, counted from 0, among its titles, rules and notes.</summary>
internal sealed partial class TextBlock
{
    private const int TabWidth = 8;
    private const int MostTitles = 200;
    private const int MostNotes = 20;
    private const int LongestLine = 20_000;

    private readonly string _text;
    private readonly List<Range> _lines = [];

    private TextBlock(string text)
    {
        _text = text;
        HasTabs = text.Contains('\t');
        int start = 0;
        while (start < text.Length)
        {
            int length = text.AsSpan(start).IndexOfAny('\r', '\n');
            int end = length < 0 ? text.Length : start + length;
            _lines.Add(start..end);
            start = end + (text.AsSpan(end).StartsWith("\r\n") ? 2 : 1);
        }
    }

    public bool HasTabs { get; }

    public int Header { get; private set; }

    /// <summary>The header's text, with a blank in place of a # before it.</summary>
    public string Names => this[Header] is ['#', .. var rest] ? $" {rest}" : this[Header].ToString();

    public int? Units { get; private set; }

    /// <summary>The runs of dashes below the header, if there are several: one for each column.</summary>
    public Range[] Rule { get; private set; } = [];

    /// <summary>The lines of values, down to the last that has numbers.</summary>
    public int[] Body { get; private set; } = [];

    /// <summary>The lines below those: notes, or places that have no values.</summary>
    public int[] Tail { get; private set; } = [];

    /// <summary>A line, with its tabs as blanks up to the next stop.</summary>
    public ReadOnlySpan<char> this[int line] => HasTabs ? ExpandTabs(Written(line)) : Written(line);

    /// <summary>Null if no line of names stands above lines with numbers, or if values are quoted, which says where each ends.</summary>
    /// <param name="header">From 1, if the job gives it.</param>
    public static TextBlock? Find(string text, int? header)
    {
        var block = new TextBlock(text);
        bool isTable = block._lines.TrueForAll(line => line.End.Value - line.Start.Value <= LongestLine);
        return isTable && block.Locate(header) && !block.Body.Take(Layout.Sample).Any(line => Quoted().IsMatch(block[line])) ? block : null;
    }

    public static bool IsRule(ReadOnlySpan<char> line) =>
        !line.ContainsAnyExcept("-=_ \t") && (line.IndexOf("---") >= 0 || line.IndexOf("===") >= 0 || line.IndexOf("___") >= 0);

    /// <summary>The runs of characters that are not blanks.</summary>
    public static Range[] Words(ReadOnlySpan<char> line)
    {
        var words = new List<Range>();
        foreach (Range word in line.SplitAny(" \t"))
        {
            if (!line[word].IsEmpty)
            {
                words.Add(word);
            }
        }

        return [.. words];
    }

    public ReadOnlySpan<char> Written(int line) => _text.AsSpan(_lines[line]);

    public Cells NewCells(string name) => new(name, _text.Length, _text.Length, Math.Min(Cells.MaxCells, _text.Length / 6));

    public static bool IsYear(ReadOnlySpan<char> word) =>
        word is ['1', '8' or '9', _, _] or ['2', '0', _, _] && !word.ContainsAnyExceptInRange('0', '9');

    private static string ExpandTabs(ReadOnlySpan<char> line)
    {
        var expanded = new StringBuilder();
        foreach (char letter in line)
        {
            expanded.Append(letter == '\t' ? ' ' : letter, letter == '\t' ? TabWidth - expanded.Length % TabWidth : 1);
        }

        return expanded.ToString();
    }

    private bool Locate(int? header)
    {
        int[] filled = [.. Enumerable.Range(0, _lines.Count).Where(line => !Written(line).IsWhiteSpace())];
        int[] top = [.. filled.Take(MostTitles)];
        if ((header - 1 ?? FindHeader(top)) is not int found || Array.IndexOf(filled, found) is not (>= 0 and int at))
        {
            return false;
        }

        Header = found;
        int[] next = [.. filled.Skip(at + 1).Take(2)];
        Units = next.Where(line => !IsRule(Written(line))).Take(1).Where(IsUnits).Cast<int?>().FirstOrDefault();
        Rule = next.Where(line => IsRule(Written(line))).Select(line => Words(this[line])).FirstOrDefault(runs => runs.Length > 1) ?? [];
        int[] below = [.. filled.Skip(at + 1).Where(line => line != Units && !IsPassedOver(line))];

        // A note may have numbers too, but it has a colon or stands apart.
        bool IsNote(int index) =>
            !HasNumbers(below[index])
            || Written(below[index]).IndexOf(": ") >= 0
            || (Written(below[index] - 1).IsWhiteSpace() && 2 * Numbers(below[index]) < Words(Written(below[index])).Length);
        int end = below.Length;
        while (end > Math.Max(1, below.Length - MostNotes) && IsNote(end - 1))
        {
            end--;
        }

        Body = below[..end];
        Tail = below[end..];
        return Body.Length > 0;
    }

    /// <summary>It stands above a rule, or else above the first two lines in a row that have numbers; units may come between.</summary>
    private int? FindHeader(int[] lines)
    {
        int first = Enumerable
            .Range(0, lines.Length)
            .FirstOrDefault(i => i > 0 && IsValues(lines[i]) && (i + 1 == lines.Length || IsValues(lines[i + 1])), -1);
        if (first < 0)
        {
            return null;
        }

        // The first places may lack their coordinates, and so have only one number.
        int[] above = [.. lines[..first].Where(line => !IsRule(Written(line))).Reverse()];
        bool isRuled = IsRule(Written(lines[first - 1]));
        above = isRuled ? above : [.. above.SkipWhile(line => line != lines[0] && EndsInValue(line) && !IsUnits(line))];
        return above switch
        {
            [int units, int names, ..] when IsUnits(units) => names,
            [int names, ..] when isRuled || !IsValues(names) => names,
            _ => null,
        };
    }

    private bool EndsInValue(int line) =>
        Written(line)[Words(Written(line))[^1]] is var last && !IsYear(last) && (Numerals.IsNumber(last) || Numerals.IsMark(last));

    private bool IsPassedOver(int line) =>
        Written(line) is ['#', ' ', ..] || IsRule(Written(line)) || Written(line).SequenceEqual(Written(Header));

    /// <summary>Years among words are a title, or the names of columns.</summary>
    private bool IsValues(int line) =>
        HasNumbers(line)
        && Written(line) is not ['#', ' ', ..]
        && (
            Words(Written(line)).Count(word => IsYear(Written(line)[word])) < Numbers(line)
            || Words(Written(line)).Length < Numbers(line) + 2
        );

    /// <summary>A place has two coordinates at least.</summary>
    private bool HasNumbers(int line) => Numbers(line) >= 2;

    private int Numbers(int line) => Words(Written(line)).Count(word => Layout.IsValue(Written(line)[word]));

    private bool IsUnits(int line)
    {
        Range[] words = Words(Written(line));
        return Numbers(line) == 0 && 3 * words.Count(word => Heading.IsUnit(Written(line)[word].ToString())) >= 2 * words.Length;
    }

    [GeneratedRegex("(^| )\"")]
    private static partial Regex Quoted();
}
