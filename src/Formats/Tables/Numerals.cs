using System.Globalization;
using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Tables;

/// <summary>How people write numbers, and that a number is missing.</summary>
internal static partial class Numerals
{
    /// <summary>Marks that count in any column.</summary>
    public static readonly string[] Blanks = ["", "NA", "N/A", "#N/A", "#N/D", "#NV", "<NA>", "NaN", "null", "\\N"];

    /// <summary>Marks that count only among numbers, since elsewhere they may be names.</summary>
    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> Marks = new HashSet<string>(
        [
            .. Blanks,
            .. "-,--,---,–,—,.,..,...,…,?,*,n.a.,n.a,nd,n.d.,n/d,s/d,sd,none,nil,missing,nodata,no data,sin dato,sin datos,#DIV/0!,#VALUE!,#REF!,#NUM!,#NULL!,#NAME?".Split(
                ','
            ),
        ],
        StringComparer.OrdinalIgnoreCase
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private static readonly double[] Codes =
    [
        99,
        99.9,
        99.99,
        999,
        999.9,
        999.99,
        9999,
        9999.9,
        9999.99,
        99999,
        99999.9,
        999999,
        9999999,
        8888,
        32767,
        32768,
        65535,
    ];

    public static bool IsMark(ReadOnlySpan<char> cell) => Marks.Contains(cell);

    /// <summary>Whether it is a number with either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) => (Parse(cell, '.') ?? Parse(cell, ',')) is not null;

    /// <summary>The other mark, a space or an apostrophe may separate thousands. Null if it is not a finite number.</summary>
    public static double? Parse(ReadOnlySpan<char> cell, char mark)
    {
        if (Short(cell, mark) is double quick)
        {
            return quick;
        }

        if (
            (mark == '.' || !cell.ContainsAny('.', ','))
            && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain)
        )
        {
            return double.IsFinite(plain) ? plain : null;
        }

        if (cell.Length > 64 || !(mark == '.' ? WithPoint() : WithComma()).IsMatch(cell))
        {
            return null;
        }

        Span<char> text = stackalloc char[64];
        int length = 0;
        foreach (char letter in cell)
        {
            if (letter == mark || letter is '−' or '–' or '-' or '+' || char.IsAsciiLetterOrDigit(letter))
            {
                text[length++] =
                    letter == mark ? '.'
                    : letter is '−' or '–' ? '-'
                    : letter;
            }
        }

        return double.TryParse(text[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;
    }

    /// <summary>The least or the greatest value, if it looks like a code for a missing one and lies far from the others.</summary>
    public static double? LikelyCode(double[] values)
    {
        (double low, double high) = Range(values, double.NaN, double.NaN);
        bool IsCode(double value) => Math.Abs(value) >= 1e20 || (Codes.Contains(Math.Abs(value)) && value is < 0 or >= 999);
        if (!IsCode(low) && !IsCode(high))
        {
            return null;
        }

        (double from, double to) = Range(values, IsCode(low) ? low : double.NaN, IsCode(high) ? high : double.NaN);
        return IsCode(low) && low < 0 && (from >= 0 || from - low > (to - from) / 2) ? low
            : IsCode(high) && high > 0 && high - to > to - from ? high
            : null;
    }

    /// <summary>Up to 15 digits and their power of ten are exact as doubles, so one division rounds as a full parser does.</summary>
    private static double? Short(ReadOnlySpan<char> cell, char mark)
    {
        ReadOnlySpan<char> body = cell is ['-', .. var rest] ? rest : cell;
        (long digits, long power) = (0, 0);
        if (body is not [>= '0' and <= '9', ..] || body.Length > 15)
        {
            return null;
        }

        foreach (char letter in body)
        {
            if (char.IsAsciiDigit(letter))
            {
                digits = 10 * digits + (letter - '0');
                power *= 10;
            }
            else if (letter == mark && power == 0)
            {
                power = 1;
            }
            else
            {
                return null;
            }
        }

        return (body.Length < cell.Length ? -1.0 : 1.0) * digits / Math.Max(power, 1);
    }

    private static (double Low, double High) Range(double[] values, double except, double orExcept)
    {
        (double low, double high) = (double.NaN, double.NaN);
        foreach (double value in values)
        {
            if (double.IsFinite(value) && value != except && value != orExcept)
            {
                (low, high) = (double.MinNumber(low, value), double.MaxNumber(high, value));
            }
        }

        return (low, high);
    }

    [GeneratedRegex(@"^[-+−–]?([0-9]*|[1-9][0-9]{0,2}((,[0-9]{3})+|([ '’\u00A0\u202F\u2009][0-9]{3})+))(\.[0-9]*)?([eE][-+−]?[0-9]+)?$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[-+−–]?([0-9]*|[1-9][0-9]{0,2}((\.[0-9]{3})+|([ '’\u00A0\u202F\u2009][0-9]{3})+))(,[0-9]+)?([eE][-+−]?[0-9]+)?$")]
    private static partial Regex WithComma();
}
