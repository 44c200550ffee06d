using System.Globalization;

namespace ActorGeo.Formats.Coordinates;

/// <summary>Reads ArcInfo's .prj: lines of a keyword and a value, and after "Parameters" one number or angle on each line.</summary>
internal sealed class ArcInfoPrj
{
    private const double SurveyFoot = 1200.0 / 3937;

    private readonly Dictionary<string, string> _values = [];
    private readonly List<string[]> _parameters = [];

    private ArcInfoPrj(string text)
    {
        bool inParameters = false;
        foreach (string line in text.ToUpperInvariant().Split('\r', '\n'))
        {
            string[] words = line.Split("/*")[0].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (words is ["PARAMETERS", ..])
            {
                inParameters = true;
            }
            else if (words is [string keyword, string value, ..] && char.IsLetter(keyword[0]))
            {
                _values.TryAdd(keyword, value);
            }
            else if (inParameters && words.Length > 0)
            {
                _parameters.Add(words);
            }
        }
    }

    public static bool Resembles(string text) => !text.Contains('[') && new ArcInfoPrj(text)._values.ContainsKey("PROJECTION");

    /// <summary>Gives null for a file that says that its projection is not known.</summary>
    /// <param name="source">The file that holds the text, for messages.</param>
    /// <exception cref="InvalidDataException">The text is malformed, or names something that is not read.</exception>
    public static CoordinateSystem? Read(string text, string source)
    {
        try
        {
            return new ArcInfoPrj(text).System();
        }
        catch (FormatException fault)
        {
            throw new InvalidDataException(
                $"{source} is in ArcInfo's keywords, and {fault.Message}. Replace it with the system's WKT, or give the system as 'crs'.",
                fault
            );
        }
    }

    private static double Number(string word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : throw new FormatException($"'{word}' is not a number");

    private CoordinateSystem? System()
    {
        string method = _values["PROJECTION"];
        if (method is "UNKNOWN" or "NONE")
        {
            return null;
        }

        bool british = method is "GREATBRITIAN_GRID" or "GREATBRITAIN_GRID" or "BRITISH_NATIONAL_GRID";
        Projection? projection = british ? Registry.Systems[27700].Projection : Projection(method);
        KnownDatum? known = british ? Registry.Systems[27700].Base : Known();
        Datum datum = known?.Datum ?? Unlisted();
        RefuseShift("XSHIFT");
        if (method != "UTM")
        {
            RefuseShift("YSHIFT");
        }

        var definition = new Definition(datum.Simplified, projection, projection is null ? AngleUnit() : LengthUnit());
        return CoordinateSystem.Identify($"{method} on {datum.Name}", definition, known);
    }

    private Projection? Projection(string method) =>
        method switch
        {
            "GEOGRAPHIC" => null,
            "UTM" => Utm(),
            "TRANSVERSE" => new(Method.TransverseMercator, Parameter(3), Parameter(2), Parameter(1), Parameter(4), Parameter(5)),
            "ALBERS" => Conic(Method.Albers),
            "LAMBERT" => Conic(Method.LambertConic),
            "LAMBERT_AZIMUTHAL" when _parameters.Count > 4 => throw new FormatException("LAMBERT_AZIMUTHAL with a radius is not read"),
            "LAMBERT_AZIMUTHAL" => AboutOrigin(Method.LambertAzimuthal),
            "POLYCONIC" => AboutOrigin(Method.Polyconic),
            "MERCATOR" => AboutOrigin(Method.Mercator) with { Latitude = 0, Parallel1 = Parameter(2) },
            "POLAR" => AboutOrigin(Method.PolarStereographic) with { Latitude = Math.CopySign(90, Parameter(2)), Parallel1 = Parameter(2) },
            _ => throw new FormatException($"its projection, {method}, is not read"),
        };

    private Projection Conic(Method method) =>
        new(method, Parameter(4), Parameter(3), 1, Parameter(5), Parameter(6), Parameter(1), Parameter(2));

    private Projection AboutOrigin(Method method) => new(method, Parameter(2), Parameter(1), 1, Parameter(3), Parameter(4));

    private Projection Utm()
    {
        // Without a zone, the parameters give a place within it.
        double zone = Value("ZONE");
        bool south = zone < 0;
        if (zone == 0)
        {
            zone = Math.Floor((Parameter(1) + 180) / 6) + 1;
            south = Parameter(2) < 0;
        }

        if (Value("YSHIFT") == 1e7)
        {
            south = true;
        }
        else
        {
            RefuseShift("YSHIFT");
        }

        return double.IsInteger(zone) && Math.Abs(zone) is >= 1 and <= 60
            ? Coordinates.Projection.Utm((int)Math.Abs(zone), south)
            : throw new FormatException($"UTM has no zone {zone}");
    }

    private KnownDatum? Known()
    {
        string? name = _values.GetValueOrDefault("DATUM");
        if (name is null or "NONE")
        {
            // GDAL's default, unless the spheroid rules it out.
            return _values.GetValueOrDefault("SPHEROID", "WGS84") == "WGS84" ? Registry.Systems[4326].Base : null;
        }

        // The short names are those of the US military's list of datums, with or without a region.
        name = name.Split('_')[0] switch
        {
            "EUR" => "ED50",
            "NAS" => "NAD27",
            "NAR" => "NAD83",
            "OGB" => "OSGB36",
            "WGE" => "WGS84",
            _ => name,
        };
        return Registry.Datums.FirstOrDefault(known => known.IsNamed(name));
    }

    private Datum Unlisted()
    {
        string name = _values.GetValueOrDefault("DATUM", "unknown");
        string spheroid = _values.GetValueOrDefault("SPHEROID") ?? throw new FormatException($"its datum, {name}, is not known");
        Datum ellipsoid = Ellipsoids.OfName(spheroid) ?? throw new FormatException($"its spheroid, {spheroid}, is not known");
        return ellipsoid with { Name = name.Replace("\"", "") };
    }

    private double AngleUnit() =>
        _values.GetValueOrDefault("UNITS", "DD") switch
        {
            "DD" or "DEGREES" => AngularUnit.Degree,
            "DM" => AngularUnit.Minute,
            "DS" => AngularUnit.Second,
            "RADIANS" => AngularUnit.Radian,
            string unit => throw new FormatException($"its unit of longitude and latitude, {unit}, is not read"),
        };

    /// <summary>A number says how many of the unit make a metre.</summary>
    private double LengthUnit() =>
        _values.GetValueOrDefault("UNITS", "METERS") switch
        {
            "METERS" or "METER" or "METRES" => 1,
            "FEET" => SurveyFoot,
            string unit when !char.IsLetter(unit[0]) && Number(unit) > 0 => 1 / Number(unit),
            string unit => throw new FormatException($"its unit, {unit}, is not read"),
        };

    private void RefuseShift(string keyword)
    {
        if (Value(keyword) != 0)
        {
            throw new FormatException($"its {keyword} of {_values[keyword]} is not applied");
        }
    }

    private double Value(string keyword) => Number(_values.GetValueOrDefault(keyword, "0"));

    /// <summary>A line holds a number, or an angle in degrees, minutes and seconds. The false origin is in metres in any case.</summary>
    /// <param name="place">From 1.</param>
    private double Parameter(int place) =>
        _parameters.ElementAtOrDefault(place - 1) switch
        {
            [string number] => Number(number),
            [string degrees, string minutes, string seconds] => Math.CopySign(
                Math.Abs(Number(degrees)) + Math.Abs(Number(minutes)) / 60 + Math.Abs(Number(seconds)) / 3600,
                Number(degrees)
            ),
            _ => throw new FormatException($"its parameter {place} is missing, or neither a number nor an angle"),
        };
}
