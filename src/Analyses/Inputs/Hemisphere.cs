using System.Text.RegularExpressions;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>Reads the hemisphere that a header names, as in "Lat (S)", "Longitude °W" and "lat_sur".</summary>
internal static partial class Hemisphere
{
    private static readonly string[] East = ["e", "l", "east", "este", "leste", "est", "ost"];
    private static readonly string[] West = ["w", "o", "west", "oeste", "ouest", "ovest", "westing"];
    private static readonly string[] North = ["n", "north", "norte", "nord"];
    private static readonly string[] South = ["s", "south", "sur", "sul", "sud", "sued", "southing"];

    /// <summary>Tells whether a word in small letters names one of the two hemispheres of an axis.</summary>
    public static bool IsSide(string word, Axis axis) => IsWestOrSouth(word, axis) || (axis == Axis.X ? East : North).Contains(word);

    public static bool IsWestOrSouth(string word, Axis axis) => (axis == Axis.X ? West : South).Contains(word);

    /// <summary>Tells whether a header is that of a column of hemispheres, such as "Hemisphere", "lat_dir" or "E/W".</summary>
    /// <remarks>A bare "N/S" or "EW" counts only in a column of such letters, which the caller must check.</remarks>
    public static bool NamesSides(string header, Axis axis)
    {
        string plain = string.Concat(UnicodeText.WithoutAccents(header).Where(char.IsLetter)).ToLowerInvariant();
        return (axis == Axis.X ? SidesOfLongitude() : SidesOfLatitude()).IsMatch(plain);
    }

    /// <summary>Tells whether a column's header says that its positive numbers are west, or south.</summary>
    /// <param name="partner">The column of the other axis. A letter that both have, as in lon_s and lat_s, is no hemisphere.</param>
    public static bool IsReversed(Table table, int column, Axis axis, int? partner)
    {
        string text = Text(table.Headings[column]);
        string[] words = Words(text);
        string[] shared = partner is int other ? Words(table.Headings[other].Caption) : [];

        // The German O is Ost; and an o before another letter is a degree sign, as in "oE".
        bool isGerman = words.Contains("laenge") || words.Contains("lange");
        bool IsOtherO(int i) => words[i] == "o" && (isGerman || IsSide(words.ElementAtOrDefault(i + 1) ?? "", axis));
        string[] sides = [.. words.Where((word, i) => IsSide(word, axis) && !IsOtherO(i) && !(word.Length == 1 && shared.Contains(word)))];
        if (sides.Length == 0 || IsEdge(table, column, axis))
        {
            return false;
        }

        // "W negative" and "E+" describe the usual signs, and "W+" the reverse; "E/W" says nothing.
        return Sign().Match(text) is { Success: true } sign
            ? IsWestOrSouth(sides[0], axis) == sign.Groups["plus"].Success
            : sides.All(side => IsWestOrSouth(side, axis));
    }

    /// <summary>Also parts the first letter of WLON and SLAT. Those are never guessed, since S and E may be a start and an end.</summary>
    private static string[] Words(string header) => CoordinateName.Words(FirstLetter().Replace(header, "$0 "));

    /// <summary>The upper row of a header counts only if it is about coordinates, as "South Dakota" is not.</summary>
    private static string Text(Heading heading)
    {
        bool isAbout =
            heading.Upper.Contains("coord", StringComparison.OrdinalIgnoreCase)
            || CoordinateName.Of(new(heading.Upper)) is { IsFamiliar: true };
        string upper = isAbout || heading.Name == heading.Upper ? heading.Upper : "";
        return $"{upper} {(heading.Lower.Length > 0 ? heading.Lower : heading.Name)} ({heading.Unit})";
    }

    /// <summary>Beside lat_north, lat_south is the edge of a box.</summary>
    private static bool IsEdge(Table table, int column, Axis axis)
    {
        string[] words = CoordinateName.Words(table.Headers[column]);
        bool Opposes(string own, string other) => IsWestOrSouth(own, axis) && IsSide(other, axis) && !IsWestOrSouth(other, axis);
        return words.Length > 1
            && table
                .Headers.Select(CoordinateName.Words)
                .Any(other =>
                    other.Length == words.Length
                    && !other.SequenceEqual(words)
                    && words.Zip(other).All(pair => pair.First == pair.Second || Opposes(pair.First, pair.Second))
                );
    }

    [GeneratedRegex("^(lon(g(itude?)?)?)?(hemi?(sphere|sferio)?|ew|we|eo|eorw|eastwest)(lon(g(itude?)?)?)?$|^lon(g(itude?)?)?(dir|ref|h$)")]
    private static partial Regex SidesOfLongitude();

    [GeneratedRegex("^(lat(itude?)?)?(hemi?(sphere|sferio)?|ns|sn|nors|northsouth)(lat(itude?)?)?$|^lat(itude?)?(dir|ref|h$)")]
    private static partial Regex SidesOfLatitude();

    [GeneratedRegex(@"^\s*[nsew](?=lon|lat)", RegexOptions.IgnoreCase)]
    private static partial Regex FirstLetter();

    /// <summary>A hyphen is a sign only at the edge of brackets or of a list in them, as in "(-W)" and "(W-, E+)".</summary>
    [GeneratedRegex(@"(?<plus>\+|positiv)|negativ|\bneg\b|minus|(?<=[(\[,]\s*)[-−]|[-−](?=\s*[)\],/])", RegexOptions.IgnoreCase)]
    private static partial Regex Sign();
}
