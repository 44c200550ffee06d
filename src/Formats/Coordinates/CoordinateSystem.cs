using System.Globalization;
using ActorGeo.Statistics.Geometry;
using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;

namespace ActorGeo.Formats.Coordinates;

/// <summary>What a pair of coordinates means. Longitude always comes first.</summary>
/// <param name="Wkt">Null for plain planar numbers, which have no place on the Earth.</param>
internal sealed record CoordinateSystem(string Name, string? Wkt, int? Epsg = null)
{
    public const string Known =
        "Known codes: 4326, 4258, 4269 and 4674 (degrees); the UTM zones of WGS 84, ETRS89, NAD83 and SIRGAS 2000; and 3035.";

    private const string Wgs84 =
        """GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]]""";

    public static CoordinateSystem Planar { get; } = new("none", null);

    public static CoordinateSystem LonLat { get; } = FromEpsg(4326)!;

    public bool IsPlanar => Wkt is null;

    public bool IsGeographic => Wkt?.StartsWith("GEOGCS", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>For a local projection, the longitude and latitude of its centre.</summary>
    public Site? LocalCentre { get; private init; }

    /// <summary>"none" or "EPSG:n"; null if it is neither, or the code is not known.</summary>
    public static CoordinateSystem? Parse(string text)
    {
        string code = text.Trim().ToUpperInvariant();
        return code == "NONE" ? Planar
            : int.TryParse(
                code.StartsWith("EPSG:", StringComparison.Ordinal) ? code[5..] : code,
                CultureInfo.InvariantCulture,
                out int number
            )
                ? FromEpsg(number)
            : null;
    }

    /// <remarks>These datums lie within about two metres of WGS 84, and are treated as equal to it.</remarks>
    public static CoordinateSystem? FromEpsg(int code)
    {
        string? wkt = code switch
        {
            4326 or 4258 or 4269 or 4674 => Wgs84,
            >= 32601 and <= 32660 or >= 25828 and <= 25838 or >= 26901 and <= 26923 => Utm(code % 100, north: true),
            >= 32701 and <= 32760 => Utm(code % 100, north: false),
            >= 31965 and <= 31976 => Utm(code - 31954, north: true),
            >= 31977 and <= 31985 => Utm(code - 31960, north: false),
            3035 => EqualArea(new(10, 52), new(4321000, 3210000)),
            _ => null,
        };
        return wkt is null ? null : new($"EPSG:{code}", wkt, code);
    }

    /// <summary>
    /// Lambert's azimuthal equal-area projection about the middle of some longitudes and latitudes, to a tenth of a degree.
    /// </summary>
    public static CoordinateSystem LocalTo(IReadOnlyCollection<Site> degrees)
    {
        // The mean direction, which the 180° meridian does not disturb.
        double east = degrees.Sum(site => double.SinPi(site.X / 180)),
            ahead = degrees.Sum(site => double.CosPi(site.X / 180));
        var centre = new Site(Math.Round(180 * double.Atan2Pi(east, ahead), 1), Math.Round(degrees.Average(site => site.Y), 1));
        string name = FormattableString.Invariant($"Lambert azimuthal equal-area about longitude {centre.X}, latitude {centre.Y}");
        return new(name, EqualArea(centre, default)) { LocalCentre = centre };
    }

    /// <summary>The conversion to another system. Planar numbers are left as they are; a place with no image becomes NaN.</summary>
    public Func<Site, Site> To(CoordinateSystem target)
    {
        if (Wkt == target.Wkt || IsPlanar || target.IsPlanar)
        {
            return site => site;
        }

        MathTransform transform = Transformation(target);
        return site =>
        {
            try
            {
                (double x, double y) = site.IsFinite ? transform.Transform(site.X, site.Y) : (double.NaN, double.NaN);
                return new Site(x, y);
            }
            catch (Exception fault) when (fault is ArgumentException or ArithmeticException)
            {
                return new Site(double.NaN, double.NaN);
            }
        };
    }

    private MathTransform Transformation(CoordinateSystem target)
    {
        try
        {
            var systems = new CoordinateSystemFactory();
            return new CoordinateTransformationFactory()
                .CreateFromCoordinateSystems(systems.CreateFromWkt(Wkt), systems.CreateFromWkt(target.Wkt))
                .MathTransform;
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            throw new InvalidDataException(
                $"The coordinate system of {Name} cannot be converted to {target.Name}. Save the file in that system.",
                fault
            );
        }
    }

    private static string Utm(int zone, bool north) =>
        Projected(
            "Transverse_Mercator",
            ("latitude_of_origin", 0),
            ("central_meridian", 6 * zone - 183),
            ("scale_factor", 0.9996),
            ("false_easting", 500000),
            ("false_northing", north ? 0 : 1e7)
        );

    private static string EqualArea(Site centre, Site origin) =>
        Projected(
            "Lambert_Azimuthal_Equal_Area",
            ("latitude_of_center", centre.Y),
            ("longitude_of_center", centre.X),
            ("false_easting", origin.X),
            ("false_northing", origin.Y)
        );

    private static string Projected(string projection, params (string Name, double Value)[] parameters) =>
        $"PROJCS[\"{projection}\",{Wgs84},PROJECTION[\"{projection}\"],"
        + string.Concat(parameters.Select(p => FormattableString.Invariant($"PARAMETER[\"{p.Name}\",{p.Value}],")))
        + "UNIT[\"metre\",1]]";
}
