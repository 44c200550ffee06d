using System.Buffers;
using System.Text.RegularExpressions;

namespace ActorGeo.Formats.Tables;

internal enum Censoring
{
    /// <summary>The value is below a limit of detection or of quantification.</summary>
    Below,

    /// <summary>The value is above the range of the method.</summary>
    Above,

    /// <summary>There was some, but too little to measure, as is written of rain.</summary>
    Trace,
}

/// <summary>A cell that says only on which side of a limit its value lies, such as &lt;0.1, BDL, &gt;100 or Ip.</summary>
/// <param name="Limit">NaN if the cell does not give it.</param>
internal readonly partial record struct CensoredValue(Censoring Kind, double Limit)
{
    private const RegexOptions Reading = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace;

    private static readonly SearchValues<char> Initials = SearchValues.Create("<≤＜>≥＞0123456789.,abilnotuABILNOTU");

    /// <summary>Null if the text is not one.</summary>
    /// <param name="mark">The column's decimal mark. Whole numbers do not show it, so a limit may have the other.</param>
    public static CensoredValue? Parse(ReadOnlySpan<char> cell, char mark)
    {
        // This spares a long column of names the patterns.
        if (cell.Length is 0 or > 40 || !Initials.Contains(cell[0]))
        {
            return null;
        }

        if (Trace().IsMatch(cell))
        {
            return new(Censoring.Trace, double.NaN);
        }

        if (BelowInWords().IsMatch(cell))
        {
            return new(Censoring.Below, double.NaN);
        }

        if (AboveInWords().IsMatch(cell))
        {
            return new(Censoring.Above, double.NaN);
        }

        if (!WithLimit().IsMatch(cell))
        {
            return null;
        }

        GroupCollection groups = WithLimit().Match(cell.ToString()).Groups;
        ReadOnlySpan<char> number = groups["limit"].ValueSpan;
        return (Numerals.Parse(number, mark) ?? Numerals.Parse(number, mark == '.' ? ',' : '.')) is double limit
            ? new(groups["above"].Success ? Censoring.Above : Censoring.Below, limit)
            : null;
    }

    /// <summary>Ip is the Spanish "inapreciable".</summary>
    [GeneratedRegex(@"^( t | tr | trc | traces? | trazas? | tra[cç]os? | i\.?p | inap | inapreciable )\.?$", Reading)]
    private static partial Regex Trace();

    [GeneratedRegex(
        """
            ^( n[./]?\s?d | n\.n | b\.?d(\.?l)? | b\.?l\.?(o\.?)?[dq] | b\.?[qr]\.?l | l\.?(o\.?)?[dq] | udl
             | (not|non|no|n[aã]o|un)[-\s]?detec\w* | below\s(the\s)?(detection|limit|l?o?[dq]l?\b).*
             | [<≤＜]=?\s* (\p{L}[\p{L}./\s]*)? )\.?$
            """,
        Reading
    )]
    private static partial Regex BelowInWords();

    [GeneratedRegex(@"^( [>≥＞]=?\s* \p{L}[\p{L}./\s]* | adl | uloq | tntc | over\s?range )$", Reading)]
    private static partial Regex AboveInWords();

    /// <summary>Laboratories also write ND (0.5), &lt;LOD (0.5), a unit after the limit, and 0.5 U for "undetected".</summary>
    /// <remarks>But 8368U is the code of a Spanish weather station.</remarks>
    [GeneratedRegex(
        """
            ^( ( (n\.?d\.?|bdl|[<≤]\s*\p{L}{2,4}) \s*[(=:]?\s* <? | [<≤＜]=? | (?<above>[>≥＞])=? | less\sthan | lt\s ) \s*
               (?<limit>[-−]?[0-9.,]+(\s[0-9]{3})*(e[-+]?[0-9]+)?) \s*\)? \s*([\p{L}%*][\p{L}/³]*)?
             | (?![0-9]{4,}U) (?<limit>[0-9.,]+) \s* (?-i:UJ?) )$
            """,
        Reading
    )]
    private static partial Regex WithLimit();
}
