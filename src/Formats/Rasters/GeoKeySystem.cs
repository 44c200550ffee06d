using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Rasters;

/// <summary>Finds the coordinate system in a GeoTIFF's keys: an EPSG code, Esri's WKT in a citation, or the parts spelled out.</summary>
/// <remarks>As in GDAL, a key for a part overrides that part of a code.</remarks>
internal sealed class GeoKeySystem(string name, GeoKeys keys)
{
    private const string EsriMark = "ESRI PE String = ";

    private int? Model => keys.Code(GeoKey.ModelType);

    private bool IsGeographic => Model == GeoKeys.GeographicModel;

    private int? Code => keys.Code(IsGeographic ? GeoKey.GeographicSystem : GeoKey.ProjectedSystem);

    private KnownSystem? Listed => Code is int code ? Registry.Systems.GetValueOrDefault(code) : null;

    /// <summary>Gives null when the keys name no system.</summary>
    /// <exception cref="InvalidDataException">They name one that is not known.</exception>
    public CoordinateSystem? Read()
    {
        CoordinateSystem? esri = Listed is null ? EsriSystem() : null;
        bool spelled = Model is not null || (Code ?? keys.Code(GeoKey.Projection) ?? keys.Code(GeoKey.Method)) is not null;
        if (!spelled || esri is { IsConvertible: true })
        {
            return esri;
        }

        try
        {
            // Esri's text has no TOWGS84, which the keys may have.
            CoordinateSystem system = FromParts();
            return system.IsConvertible ? system : esri ?? system;
        }
        catch (FormatException fault)
        {
            return esri
                ?? throw new InvalidDataException(
                    $"{name} is in a system that is not known: {fault.Message}. Reproject it with gdalwarp -t_srs, "
                        + $"or set 'crs: none' under both 'data' and 'targets' if they share one plane. {CoordinateSystem.Known}",
                    fault
                );
        }
    }

    private CoordinateSystem? EsriSystem()
    {
        // A projected system's citations may hold the text of its longitude and latitude alone.
        bool IsWhole(string text) =>
            text.Contains(EsriMark + "PROJCS") || (Model != GeoKeys.ProjectedModel && text.Contains(EsriMark + "GEOGCS"));
        string? citation = new[] { GeoKey.ProjectedCitation, GeoKey.Citation, GeoKey.GeographicCitation }
            .Select(keys.Text)
            .FirstOrDefault(IsWhole);
        return citation is null ? null : CoordinateSystem.FromWkt(citation.Split(EsriMark)[1], $"{name}'s ESRI PE String");
    }

    private CoordinateSystem FromParts()
    {
        if (Model == GeoKeys.GeocentricModel)
        {
            throw new FormatException("it is geocentric");
        }

        bool hasProjection = (keys.Code(GeoKey.Method) ?? keys.Code(GeoKey.Projection)) is not null;
        if (Code is not null && Listed is null && !IsGeographic && !hasProjection)
        {
            throw new FormatException($"EPSG:{Code}");
        }

        var geodetic = new GeoKeyDatum(keys, Listed?.Base);
        Definition definition;
        if (IsGeographic || (Listed is { Projection: null } && !hasProjection))
        {
            definition = new(geodetic.Datum, null, geodetic.AngleUnit);
        }
        else
        {
            double metres = GeoKeyUnits.Length(keys, GeoKey.LinearUnit, GeoKey.LinearUnitSize);
            definition = new(geodetic.Datum, Projection(geodetic, metres), metres);
        }

        string citation = keys.Text(GeoKey.Citation);
        string title = citation is { Length: > 0 and < 100 } and not "unknown" ? citation : $"the system of {name}";
        return CoordinateSystem.Identify(title, definition, geodetic.Known, Code);
    }

    private Projection Projection(GeoKeyDatum geodetic, double metres)
    {
        // The keys cannot express the web Mercator, so its writers spell out the plain one beside its code or its name.
        string citation = WktNode.Plain(keys.Text(GeoKey.Citation) + keys.Text(GeoKey.ProjectedCitation));
        if (Code == 3857 || citation.Contains("webmercator") || citation.Contains("pseudomercator"))
        {
            return Registry.Systems[3857].Projection!;
        }

        if (keys.Code(GeoKey.Method) is int method)
        {
            return InTheirUnit(method, geodetic, metres);
        }

        return Listed?.Projection
            ?? keys.Code(GeoKey.Projection) switch
            {
                >= 16001 and <= 16060 and int code => Coordinates.Projection.Utm(code - 16000, south: false),
                >= 16101 and <= 16160 and int code => Coordinates.Projection.Utm(code - 16100, south: true),
                int code => throw new FormatException($"its projection has the EPSG code {code}"),
                null => throw new FormatException("its keys name no projection"),
            };
    }

    /// <summary>
    /// The standard has a projection's angles in the system's angular unit, but GDAL long wrote them in degrees. Where that makes a
    /// difference, the right reading is the one that gives the origin of a known grid on the same datum.
    /// </summary>
    private Projection InTheirUnit(int method, GeoKeyDatum geodetic, double metres)
    {
        Projection inDegrees = Spelled(method, AngularUnit.Degree, metres);
        Projection inUnit = Spelled(method, geodetic.AngleUnit, metres);
        bool HasKnownOrigin(Projection read) =>
            Registry.Systems.Values.Any(known =>
                known.Base == geodetic.Known
                && known.Projection is { } grid
                && Math.Abs(grid.Latitude - read.Latitude) + Math.Abs(grid.Longitude - read.Longitude) < 1e-6
            );
        return inDegrees == inUnit
            ? inUnit
            : new[] { inDegrees, inUnit }.FirstOrDefault(HasKnownOrigin)
                ?? throw new FormatException("its angular unit is not the degree, and its projection's angles may be in either");
    }

    /// <param name="method">The code of GeoTIFF's coordinate transformation.</param>
    /// <param name="degrees">The unit of the angles.</param>
    /// <param name="metres">The unit of the false origin.</param>
    private Projection Spelled(int method, double degrees, double metres)
    {
        double? Angle(params GeoKey[] choices) => keys.Number(choices) * degrees;

        // Writers differ in which of the keys for an origin they choose.
        double latitude = Angle(GeoKey.OriginLatitude, GeoKey.FalseOriginLatitude, GeoKey.CentreLatitude) ?? 0;
        double scale = keys.Number(GeoKey.OriginScale, GeoKey.CentreScale) ?? 1;
        var common = new Projection(
            Method.TransverseMercator,
            latitude,
            Angle(GeoKey.PoleLongitude, GeoKey.OriginLongitude, GeoKey.FalseOriginLongitude, GeoKey.CentreLongitude) ?? 0,
            1,
            metres * (keys.Number(GeoKey.FalseEasting, GeoKey.CentreEasting, GeoKey.FalseOriginEasting) ?? 0),
            metres * (keys.Number(GeoKey.FalseNorthing, GeoKey.CentreNorthing, GeoKey.FalseOriginNorthing) ?? 0)
        );
        Projection scaled = common with { Scale = scale };
        double? parallel = Angle(GeoKey.Parallel1);
        Projection secant = common with { Parallel1 = parallel ?? 0, Parallel2 = Angle(GeoKey.Parallel2) ?? 0 };

        // The azimuth has a unit of its own, which is the degree in practice.
        double azimuth = keys.Number(GeoKey.Azimuth) ?? 0;
        return method switch
        {
            1 => scaled,
            7 when parallel is not null || latitude != 0 => common with
            {
                Method = Method.Mercator,
                Latitude = 0,
                Parallel1 = parallel ?? latitude,
            },
            7 => scaled with { Method = Method.Mercator },
            8 => secant with { Method = Method.LambertConic },
            9 => scaled with { Method = Method.LambertConic, Parallel1 = latitude, Parallel2 = latitude },
            10 => common with { Method = Method.LambertAzimuthal },
            11 => secant with { Method = Method.Albers },
            15 => scaled with { Method = Method.PolarStereographic, Latitude = Math.CopySign(90, latitude), Parallel1 = latitude },
            16 => scaled with { Method = Method.ObliqueStereographic },
            22 => common with { Method = Method.Polyconic },
            9815 => scaled with { Method = Method.Hotine, Azimuth = azimuth, GridAngle = Angle(GeoKey.GridAngle) ?? 90 },
            _ => throw new FormatException($"its projection, {NameOf(method)}, is not one that ActorGeo computes"),
        };
    }

    private static string NameOf(int method) =>
        method switch
        {
            3 => "the oblique Mercator about its natural origin",
            12 => "the azimuthal equidistant",
            13 => "the equidistant conic",
            14 => "the stereographic",
            17 => "the equirectangular",
            18 => "Cassini-Soldner",
            23 => "Robinson",
            24 => "the sinusoidal",
            26 => "the New Zealand Map Grid",
            27 => "the south-oriented transverse Mercator",
            28 => "the cylindrical equal-area",
            _ => $"GeoTIFF's method {method}",
        };
}
