namespace ActorGeo.Formats.Tables;

/// <summary>How the start of a text looks when it is split at some separator.</summary>
internal sealed class SeparatorTrial
{
    /// <summary>The separators other than blanks.</summary>
    public const string Signs = "\t;|,";

    public const int SampleLength = 1 << 18;

    private readonly char _separator;
    private readonly Cells _cells;
    private readonly Layout _layout;

    /// <summary>The header, and the rows below it.</summary>
    private readonly string[][] _rows;

    private SeparatorTrial(char separator, Cells cells, bool isCut)
    {
        _separator = separator;
        _cells = cells;
        _layout = new Layout(cells);
        int header = _layout.Header ?? 0;
        _rows =
        [
            .. Enumerable.Range(header, cells.RowCount - header).Select(cells.Row).SkipLast(isCut && cells.RowCount > header + 1 ? 1 : 0),
        ];
    }

    /// <summary>Whether it fits, and every row of values has the header's length. Notes have few numbers, and do not count.</summary>
    public bool IsEven => Fits && _rows.Where(row => row.Count(HasDigit) > 1).All(row => !IsShort(row) && !IsLong(row));

    /// <summary>Whether a row of data was taken for the header, as one whose name has many words can be.</summary>
    public bool HasDataForHeader => _layout.Header > 0 && Names.Any(cell => Layout.IsValue(cell) && !TextBlock.IsYear(cell));

    /// <summary>From 1.</summary>
    public int HeaderLine => _cells.Line(_layout.Header ?? 0);

    /// <summary>Whether it has a header, and many rows of about that length.</summary>
    private bool Fits =>
        _layout.Header is not null
        && Names.Length > 1
        && 3 * _rows.Count(row => row.Length >= Names.Length - 1 && row.Length > 1) > _rows.Length;

    private string[] Names => _rows[0];

    private int Named => Array.FindLastIndex(Names, name => name.Length > 0) + 1;

    /// <summary>Null if the rows would pass the limits of a table.</summary>
    public static SeparatorTrial? Of(string name, string text, char separator)
    {
        var cells = new Cells(name, text.Length);
        try
        {
            _ = CsvReader.Split(text.AsSpan(0, Math.Min(text.Length, SampleLength)), separator, cells, 1, Layout.Sample);
            return new(separator, cells, isCut: text.Length > SampleLength);
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    /// <summary>Chooses the one that gives a header and the most numbers. Blanks part the values only if nothing else does.</summary>
    public static char Choose(string name, string text)
    {
        string sample = text[..Math.Min(text.Length, SampleLength)];
        (char Separator, SeparatorTrial? Trial)[] trials = [.. Signs.Where(sample.Contains).Select(sign => (sign, Of(name, text, sign)))];
        if (trials.Select(one => one.Trial).Where(trial => trial?.Fits == true).MaxBy(trial => trial!._layout.Values) is { } best)
        {
            bool areBlanks = best._separator == '\t' && best.MayBeMixed() && Of(name, text, ' ')?.IsEven == true;
            bool isRuled = !best.IsEven && TextBlock.Find(sample, null) is { Rule.Length: > 1 };
            return areBlanks || isRuled ? ' ' : best._separator;
        }

        // Names with blanks spoil the trial of blanks. A header with none of the other separators speaks for them all the same.
        if (Of(name, text, ' ')?.Fits == true || TextBlock.Find(sample, null)?.Names.AsSpan().ContainsAny(Signs) == false)
        {
            return ' ';
        }

        // The separator that parts most rows gives the most useful refusal.
        return trials.Length > 0 ? trials.MaxBy(one => one.Trial?._rows.Count(row => row.Length > 1) ?? int.MaxValue).Separator : ',';
    }

    private static bool HasDigit(string cell) => cell.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>"4.5 12" and "A 4.5" are two values; "1 234", "40 25" and "Site 12" may be one.</summary>
    private static bool JoinsNumbers(string cell)
    {
        string[] words = cell.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string[] numbers = [.. words.Where(word => Numerals.IsNumber(word))];
        bool hasMeasurement = numbers.Any(number => number.Length > 5 || number.Contains('.'));
        return words.Length > 1 && !Layout.IsValue(cell) && (numbers.Length == words.Length || hasMeasurement);
    }

    private bool IsShort(string[] row) => row.Length < Named;

    private bool IsLong(string[] row) => row.Skip(Names.Length).Any(cell => cell.Length > 0);

    /// <summary>Tabs among blanks give rows of different lengths, gaps in the header, or numbers together in a cell.</summary>
    private bool MayBeMixed() =>
        (!IsEven || Names.Take(Named).Skip(1).Contains("") || _rows.Skip(1).Any(row => row.Any(JoinsNumbers)))
        && !_rows.Skip(1).Any(row => IsShort(row) && row.Any(UnevenGaps.IsNumberedName));
}
