using System.Globalization;
using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Tables;

/// <summary>A longitude or latitude as it is written: 35°10'20"N, N 35 10.5, -3:41:15, 3.69W or 351020N.</summary>
/// <param name="Hemisphere">N, S, E or W; zero if it has none. O is west and L east, as in Spanish and Portuguese.</param>
/// <param name="Parts">Degrees, and perhaps minutes and seconds; or all of them packed into one number.</param>
/// <param name="Digits">Before the decimal mark of the first part.</param>
internal sealed partial record Angle(bool IsNegative, char Hemisphere, double[] Parts, int Digits)
{
    /// <summary>Null if the text is not one.</summary>
    public static Angle? Parse(ReadOnlySpan<char> cell)
    {
        if (cell.Length > 40 || !Pattern().IsMatch(cell))
        {
            return null;
        }

        GroupCollection groups = Pattern().Match(cell.ToString()).Groups;
        double[] parts =
        [
            .. groups["part"].Captures.Select(part => double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)),
        ];
        char side = char.ToUpperInvariant(groups["side"].Value.FirstOrDefault()) switch
        {
            'O' => 'W',
            'L' => 'E',
            char letter => letter,
        };
        bool minus = groups["sign"].Value is not ("" or "+");
        string first = groups["part"].Captures[0].Value;
        return groups["side"].Captures.Count > 1 || (minus && side is 'N' or 'E') || !parts[..^1].All(double.IsInteger)
            ? null
            : new(minus || side is 'S' or 'W', side, parts, first.TakeWhile(char.IsAsciiDigit).Count());
    }

    /// <summary>In decimal degrees; null if the minutes or seconds pass 60.</summary>
    /// <param name="packed">How many pairs of digits at the end of a single number are minutes and seconds.</param>
    public double? Degrees(int packed)
    {
        double[] parts = Parts;
        for (int pair = 0; Parts.Length == 1 && pair < packed; pair++)
        {
            parts = [Math.Floor(parts[0] / 100), parts[0] % 100, .. parts[1..]];
        }

        return parts.Skip(1).Any(part => part > 60)
            ? null
            : (IsNegative ? -1 : 1) * parts.Select((part, i) => part / Math.Pow(60, i)).Sum();
    }

    [GeneratedRegex(
        """
            ^((?<side>[NSEWOLnsewol])\s*)? (?<sign>[-+−–])? \s* (?<part>[0-9]+([.,][0-9]+)?)
            ( \s*[dD]\s* (?<part>[0-9]{1,2}) \s*[mM]\s* (?<part>[0-9]{1,2}([.,][0-9]+)?) \s*s
            | ( (\s*([°º˚dD:]|deg)\s*|\s+|-) (?<part>[0-9]{1,2}([.,][0-9]+)?)
                ( (\s*['′’‘´`mM:]\s*|\s+|-) (?<part>[0-9]{1,2}([.,][0-9]+)?) \s*(["″”“]|['′’´]{2})? | \s*['′’‘´`m] )?
              | \s*([°º˚]|deg) )?
            ) \s* (?<side>[NSEWOLnsewol])?$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Pattern();
}
