using System.Text.RegularExpressions;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

internal enum Axis
{
    X,
    Y,
}

/// <summary>The ways to name the axes, the least open to doubt first.</summary>
internal enum Naming
{
    /// <summary>Longitude and latitude.</summary>
    Angles,

    /// <summary>Easting and northing.</summary>
    Compass,

    /// <summary>X and Y, which are also R's name for its row names, and yttrium.</summary>
    Letters,

    /// <summary>E and N, which are also evaporation, nitrogen and a count.</summary>
    Initials,
}

/// <summary>A header that may name a coordinate: UTM_X_m is the axis X, named by a letter, with the qualifier "utm m".</summary>
/// <param name="IsFamiliar">Whether each word of the qualifier is one that goes with coordinates, as "wind" in wind_x is not.</param>
internal sealed partial record CoordinateName(Axis Axis, Naming Naming, string Qualifier, bool IsFamiliar)
{
    private const string Qualifiers =
        "utm|[ck]oord(s|inates?|enadas?)?|coor?|crd|point|punto|ponto|location|loc|position|pos|gps"
        + "|decimal(es)?|dec|dd|dms|deg(rees?)?|grados|graus"
        + "|geo(g|graphic)?|vl|wgs|etrs|ed|nad|sad|sirgas|gda|mga|epsg|zone|zona|huso|proj|lambert|laea|albers|bng|osgb|nztm|rd|gk"
        + "|centroid|site|station|km|met(er|re|ro)s?";

    private const string Longitudes = "longitude|longitudine|longitud|long|lon|lng|laenge|lange";
    private const string Latitudes = "latitude|latitudine|latitud|lat|breite";
    private const string Eastings = "eastings|easting|east|este|leste|rechtswert";
    private const string Northings = "northings|northing|north|norte|hochwert";

    private static readonly (string[] Words, Axis Axis, Naming Naming)[] AxisWords =
    [
        (Longitudes.Split('|'), Axis.X, Naming.Angles),
        (Latitudes.Split('|'), Axis.Y, Naming.Angles),
        (Eastings.Split('|'), Axis.X, Naming.Compass),
        (Northings.Split('|'), Axis.Y, Naming.Compass),
        (["x"], Axis.X, Naming.Letters),
        (["y"], Axis.Y, Naming.Letters),
        (["e"], Axis.X, Naming.Initials),
        (["n"], Axis.Y, Naming.Initials),
    ];

    /// <summary>Null if no axis is named, or the unit is that of a concentration.</summary>
    public static CoordinateName? Of(Heading heading) =>
        Concentration().IsMatch(heading.Caption)
            ? null
            : heading
                .Aliases.Take(2)
                .Prepend(heading.Name)
                .SelectMany(name => new[] { ColumnNames.WithoutUnit(name), name, ColumnNames.Plain(name) })
                .Select(Parse)
                .OfType<CoordinateName>()
                .MinBy(name => !name.IsFamiliar);

    /// <summary>A header's words in small letters, also where nothing parts them: XUTM30 is x, utm and 30.</summary>
    public static string[] Words(string header) =>
        [
            .. Run()
                .Matches(UnicodeText.WithoutAccents(header))
                .SelectMany(run => Split(run.Value) ?? CamelWord().Matches(run.Value).SelectMany(word => Split(word.Value) ?? [word.Value]))
                .Select(word => word.ToLowerInvariant()),
        ];

    private static IEnumerable<string>? Split(string run) =>
        Compound().Match(run) is { Success: true } match ? match.Groups["word"].Captures.Select(word => word.Value) : null;

    private static CoordinateName? Parse(string header)
    {
        string[] words = header.Length <= 100 ? Words(header) : [];
        var named = AxisWords.Where(axis => words.Any(axis.Words.Contains)).ToArray();
        if (named.Length == 0 || named.Count(axis => axis.Naming == named[0].Naming) > 1)
        {
            return null;
        }

        // X_East says the same twice, and "Longitud Oeste" adds only a hemisphere. But R's merge adds .x and .y to any name.
        (_, Axis axis, Naming naming) = named[0];
        bool isMerged = header is [.., '.', 'x' or 'y'];
        bool NamesAxis(string word) =>
            named.Take(isMerged ? 1 : named.Length).Any(other => other.Axis == axis && other.Words.Contains(word))
            || (naming == Naming.Angles && Hemisphere.IsSide(word, axis));
        string[] rest = [.. words.Where(word => !NamesAxis(word))];

        // x1 and x2 are variables, or the ends of something; the number in XUTM30 is a zone.
        bool isFamiliar = rest.All(FamiliarWord().IsMatch) && rest is not [[>= '0' and <= '9']];
        return new(axis, naming, string.Join(' ', rest), isFamiliar);
    }

    /// <summary>A last letter is a hemisphere only where it does not make a word such as "lats" or "late".</summary>
    [GeneratedRegex(
        $"""
            ^(?<word>{Qualifiers})*
            ( (?<word>{Longitudes}|{Latitudes}) (?<word>{Qualifiers})*
              (?<word>north|south|east|west|norte|sur|sul|oeste|este|(?-i:[NSEWOnw]))?
            | (?<word>{Eastings}|{Northings}|[xy]) (?<word>{Qualifiers}|m)*
            | (?<=utm|coord|gps)(?<word>[en]) | (?<word>[en]) (?<word>utm|coord) )$
            """,
        RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Compound();

    [GeneratedRegex($"^({Qualifiers}|m|ft|feet|l|in|en|em|[0-9]+)$")]
    private static partial Regex FamiliarWord();

    /// <summary>Letters or digits; but not the s of a possessive, which is no hemisphere.</summary>
    [GeneratedRegex(@"(?<!\p{L}['’])[\p{Lu}\p{Ll}]+|[0-9]+")]
    private static partial Regex Run();

    [GeneratedRegex(@"\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|[0-9]+")]
    private static partial Regex CamelWord();

    [GeneratedRegex(@"(?<![a-z])(pp[mb]|pct|[mµμu]?g[/_ ](kg|g|l|t))(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Concentration();
}
