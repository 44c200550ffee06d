using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Tables;

/// <summary>Reads text that is parted by blanks and tabs and is not aligned, though some of its values hold blanks.</summary>
internal static partial class UnevenGaps
{
    /// <summary>Null unless each line can be parted into as many values as there are names.</summary>
    public static Cells? Split(string name, TextBlock block)
    {
        string header = block.Written(block.Header).ToString().TrimStart('#').Trim();
        return Split(name, block, WideGap().Split(header)) ?? Split(name, block, AnyGap().Split(header));
    }

    /// <summary>Tells whether a cell is like "Site 12". Parting that would make up for a lost value, and move the others.</summary>
    public static bool IsNumberedName(string cell) => NumberedName().IsMatch(cell);

    private static Cells? Split(string name, TextBlock block, string[] names)
    {
        if (names.Length < 2)
        {
            return null;
        }

        Cells cells = block.NewCells(name);
        void Add(string[] values, int line)
        {
            Array.ForEach(values, value => cells.Add(value));
            cells.EndRow(line + 1);
        }

        Add(names, block.Header);
        if (block.Units is int units)
        {
            // Units can name a hemisphere, so they must not be lost.
            if (Values(block, units, names.Length) is not { } parted)
            {
                return null;
            }

            Add(parted, units);
        }

        foreach (int line in block.Body)
        {
            if (Values(block, line, names.Length) is not { } values)
            {
                return null;
            }

            Add(values, line);
        }

        foreach (int line in block.Tail)
        {
            Add([block.Written(line).ToString()], line);
        }

        return cells;
    }

    /// <summary>Parts a line at its tabs and wide gaps; else at every gap; else at every gap but those between words.</summary>
    private static string[]? Values(TextBlock block, int line, int count)
    {
        string text = block.Written(line).Trim().ToString();
        string[] wide = WideGap().Split(text);
        if (wide.Length == count)
        {
            return wide;
        }

        if (wide.Length > 1 && wide.Any(IsNumberedName))
        {
            return null;
        }

        string[] words = AnyGap().Split(text);
        if (words.Length == count)
        {
            return words;
        }

        var values = new List<string>();
        foreach (string piece in wide)
        {
            bool afterWord = false;
            foreach (string word in piece.Split(' '))
            {
                bool isWord =
                    !Layout.IsValue(word) && !Numerals.IsMark(word) && (word is "<" or ">" || CensoredValue.Parse(word, '.') is null);
                if (afterWord && (isWord || values[^1] is "<" or ">") && word is not ("<" or ">"))
                {
                    values[^1] += $" {word}";
                }
                else
                {
                    values.Add(word);
                }

                afterWord = isWord;
            }
        }

        return values.Count == count ? [.. values] : null;
    }

    [GeneratedRegex(@"[ \t]{2,}|\t")]
    private static partial Regex WideGap();

    [GeneratedRegex(@"\p{L}\.? [0-9]{1,5}$")]
    private static partial Regex NumberedName();

    [GeneratedRegex(@"[ \t]+")]
    private static partial Regex AnyGap();
}
