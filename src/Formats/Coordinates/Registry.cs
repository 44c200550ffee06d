using System.Globalization;

namespace ActorGeo.Formats.Coordinates;

/// <param name="Code">Of its longitude and latitude.</param>
/// <param name="DatumCode">Of the datum itself.</param>
/// <param name="Unit">Of its longitude and latitude, in degrees.</param>
/// <param name="Accuracy">Of its shift to WGS 84, in metres.</param>
internal sealed record KnownDatum(int Code, int DatumCode, double Unit, Datum Datum, double Accuracy, string[] Names)
{
    public bool IsNamed(string name)
    {
        string bare = Datum.BareName(name);
        return Names.Any(own => Datum.BareName(own) == bare);
    }
}

/// <param name="Projection">Null for longitude and latitude.</param>
internal sealed record KnownSystem(KnownDatum Base, Projection? Projection)
{
    public Definition Definition => new(Base.Datum.Simplified, Projection, Projection is null ? Base.Unit : 1);
}

/// <summary>The EPSG codes that are known: the datums of datums.tsv, their UTM zones, and the grids of grids.tsv.</summary>
internal static class Registry
{
    /// <summary>Runs of codes whose zones rise with them, from a first zone that is negative in the south.</summary>
    private static readonly (int Datum, int From, int To, int Zone)[] UtmZones =
    [
        (4326, 32601, 32660, 1),
        (4326, 32701, 32760, -1),
        (4258, 25828, 25838, 28),
        (4230, 23028, 23038, 28),
        (4269, 26901, 26923, 1),
        (4269, 9712, 9712, 24),
        (4269, 3372, 3373, 59),
        (6318, 6330, 6348, 1),
        (6318, 6328, 6329, 59),
        (4617, 3154, 3157, 7),
        (4617, 2955, 2957, 11),
        (4617, 3158, 3160, 14),
        (4617, 2958, 2962, 17),
        (4617, 3761, 3761, 22),
        (4267, 26701, 26722, 1),
        (4674, 31965, 31976, 11),
        (4674, 6210, 6211, 23),
        (4674, 31977, 31985, -17),
        (4674, 5396, 5396, -26),
        (4170, 31986, 31991, 17),
        (4170, 31992, 32000, -17),
        (4618, 29168, 29172, 18),
        (4618, 29187, 29195, -17),
        (4248, 24817, 24821, 17),
        (4248, 24877, 24882, -17),
        (4283, 28348, 28358, -48),
        (7844, 7846, 7859, -46),
        (6668, 6688, 6692, 51),
    ];

    public static IReadOnlyList<KnownDatum> Datums { get; } = [.. Rows("datums.tsv").Select(DatumOf)];

    public static IReadOnlyDictionary<int, KnownSystem> Systems { get; } = Build();

    /// <summary>Finds a file's datum by a code or a name. The ellipsoid must agree, but it never suffices: many datums share one.</summary>
    /// <param name="coded">The datums to which the file's codes lead.</param>
    /// <param name="systemName">Of the longitude and latitude. It stands in for a datum that has no name.</param>
    public static KnownDatum? Find(Datum own, string systemName, params KnownDatum?[] coded)
    {
        KnownDatum[] alike = [.. Datums.Where(known => known.Datum.HasEllipsoidOf(own) && known.Datum.HasMeridianOf(own))];
        string name = Datum.BareName(own.Name) is "" or "unknown" or "unnamed" ? systemName.Replace("GCS_", "") : own.Name;

        // Esri names a datum alike on every prime meridian.
        bool IsNamedOnGreenwich(KnownDatum known) =>
            own.Meridian != 0 && Datums.Any(greenwich => greenwich.Datum.Shift == known.Datum.Shift && greenwich.IsNamed(name));
        return Array.Find(coded, known => alike.Contains(known))
            ?? Array.Find(alike, known => known.IsNamed(name))
            ?? Array.Find(alike, IsNamedOnGreenwich);
    }

    /// <summary>Finds the datum of a system's code. Datums have codes of their own, and the two kinds overlap.</summary>
    public static KnownDatum? OfSystemCode(int? code) => Systems.GetValueOrDefault(code ?? 0)?.Base;

    public static KnownDatum? OfDatumCode(int? code) => Datums.FirstOrDefault(known => known.DatumCode == code);

    private static KnownDatum DatumOf(string[] row)
    {
        string[] names = row[8].Split('|');
        var datum = new Datum(names[^1], Number(row[3]), Number(row[4]), Number(row[5]), Helmert.Of([.. row[6].Split(' ').Select(Number)]));
        return new((int)Number(row[0]), (int)Number(row[1]), Number(row[2]), datum, Number(row[7]), names);
    }

    private static OrderedDictionary<int, KnownSystem> Build()
    {
        var systems = new OrderedDictionary<int, KnownSystem>(
            Datums.Select(datum => KeyValuePair.Create(datum.Code, new KnownSystem(datum, null)))
        );
        foreach ((int datum, int from, int to, int zone) in UtmZones)
        {
            for (int code = from; code <= to; code++)
            {
                systems.Add(code, new(systems[datum].Base, Projection.Utm(Math.Abs(zone) + code - from, south: zone < 0)));
            }
        }

        foreach (string[] row in Rows("grids.tsv"))
        {
            double[] v = [.. row[3..^1].Select(Number)];
            systems.Add(
                (int)Number(row[0]),
                new(
                    systems[(int)Number(row[1])].Base,
                    new(Enum.Parse<Method>(row[2]), v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8])
                )
            );
        }

        return systems;
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static IEnumerable<string[]> Rows(string name)
    {
        using var reader = new StreamReader(typeof(Registry).Assembly.GetManifestResourceStream(name)!);
        return reader
            .ReadToEnd()
            .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => line[0] != '#')
            .Select(line => line.Split('\t'));
    }
}
