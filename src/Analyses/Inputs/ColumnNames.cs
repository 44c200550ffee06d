using System.Text.RegularExpressions;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Inputs;

/// <summary>What columns are usually called in English, Spanish and Portuguese, as <see cref="Plain"/> writes them.</summary>
internal static partial class ColumnNames
{
    private static readonly string[] X =
    [
        "x",
        "easting",
        "east",
        "utmx",
        "xutm",
        "coordx",
        "xcoord",
        "xcoordinate",
        "coordenadax",
        "pointx",
        "xlocation",
        "utme",
        "este",
        "leste",
    ];
    private static readonly string[] Y =
    [
        "y",
        "northing",
        "north",
        "utmy",
        "yutm",
        "coordy",
        "ycoord",
        "ycoordinate",
        "coordenaday",
        "pointy",
        "ylocation",
        "utmn",
        "norte",
    ];
    public static readonly string[] Longitude = ["lon", "long", "lng", "longitude", "longitud", "decimallongitude", "londd", "vllongitude"];
    public static readonly string[] Latitude = ["lat", "latitude", "latitud", "decimallatitude", "latdd", "vllatitude"];

    /// <summary>The usual names of coordinates, the preferred first. <see cref="CoordinateName"/> knows more.</summary>
    public static readonly string[] Coordinates = [.. X, .. Y, .. Longitude, .. Latitude];

    public static readonly string[] Altitude =
    [
        "altitude",
        "alt",
        "altitud",
        "elevation",
        "elev",
        "elevacion",
        "elevacao",
        "altura",
        "cota",
        "height",
    ];
    public static readonly string[] Station =
    [
        "station",
        "stationname",
        "name",
        "estacion",
        "nombre",
        "estacao",
        "nome",
        "nomedaestacao",
        "site",
    ];
    public static readonly string[] StationCode = ["stationid", "staid", "indicativo", "code", "codigo", "id"];

    public static readonly string[] RowCode = [.. StationCode, "siteid", "sampleid", "plotid", "sample", "plot"];

    /// <summary>Columns whose numbers identify a row, and measure nothing.</summary>
    public static readonly string[] Identifiers = [.. RowCode, .. Station, "fid", "gid", "objectid", "identificationnumber"];

    /// <summary>The months in each language, by their first three letters.</summary>
    private static readonly string[] Months =
        "jan feb mar apr may jun jul aug sep oct nov dec ene feb mar abr may jun jul ago sep oct nov dic jan fev mar abr mai jun jul ago set out nov dez".Split(
            ' '
        );

    /// <summary>The column with the earliest of these names, or null.</summary>
    public static int? Guess(this Table table, IEnumerable<string> usual)
    {
        string[] plain = [.. table.Headers.Select(Plain)];
        return usual
            .Select(name => table.Find(name) ?? (Array.IndexOf(plain, name) is >= 0 and int column ? column : (int?)null))
            .FirstOrDefault(column => column is not null);
    }

    /// <summary>The same, but of two columns with one name it takes the first, and does not refuse the table.</summary>
    public static int? GuessPlain(this Table table, IEnumerable<string> usual)
    {
        string[] plain = [.. table.Headers.Select(Plain)];
        return usual.Select(name => (int?)Array.IndexOf(plain, name)).FirstOrDefault(column => column >= 0);
    }

    /// <summary>A header in small letters and digits, without accents or a unit: "Elevación (m)" is "elevacion".</summary>
    public static string Plain(string header) =>
        string.Concat(UnicodeText.WithoutAccents(WithoutUnit(header)).ToLowerInvariant().Where(char.IsLetterOrDigit));

    public static string WithoutUnit(string header) => Unit().Replace(header, "");

    /// <summary>From 0, of a month's number or name; null for anything else.</summary>
    public static int? Month(string text) =>
        int.TryParse(text, out int number) ? (number is >= 1 and <= 12 ? number - 1 : null)
        : text.Length >= 3 && text.All(char.IsLetter) && Array.IndexOf(Months, Plain(text[..3])) is >= 0 and int at ? at % 12
        : null;

    [GeneratedRegex(@"([(\[]| (in|en|em) ).*", RegexOptions.Singleline)]
    private static partial Regex Unit();
}
