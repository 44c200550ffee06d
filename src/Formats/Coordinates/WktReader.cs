using static ActorGeo.Formats.Coordinates.WktNode;

namespace ActorGeo.Formats.Coordinates;

/// <summary>Understands a coordinate system in either version of well-known text, and in Esri's dialect.</summary>
internal sealed class WktReader
{
    private static readonly string[] Projected = ["PROJCS", "PROJCRS", "PROJECTEDCRS"],
        Geographic = ["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"],
        Units = ["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];

    private readonly WktNode _system,
        _degrees;

    /// <summary>The BOUNDCRS that ties the system to another datum, if there is one.</summary>
    private readonly WktNode? _bound;

    /// <exception cref="FormatException">It is neither a geographic nor a projected system.</exception>
    public WktReader(WktNode root)
    {
        // A compound system has its horizontal part first. Either the whole or that part may be bound.
        WktNode source = root;
        while (source.Keyword is "BOUNDCRS" or "COMPOUNDCRS" or "COMPD_CS")
        {
            if (source.Keyword == "BOUNDCRS")
            {
                _bound = source;
                source = source.Child("SOURCECRS") ?? throw new FormatException("its BOUNDCRS has no SOURCECRS");
            }

            source = source.Children.FirstOrDefault() ?? throw new FormatException($"its {source.Keyword} is empty");
        }

        if (source.Keyword is "DERIVEDPROJCRS" or "FITTED_CS")
        {
            throw new FormatException($"it is derived from another by {source.Keyword}");
        }

        _system = source.Find(Projected) ?? source.Find(Geographic) ?? throw new FormatException("it has neither PROJCS nor GEOGCS");
        _degrees = _system.Find(Geographic) ?? throw new FormatException("it has no GEOGCS");
        if (!IsProjected && (Plain(_system.Child("CS")?.Name ?? "") == "cartesian" || _system.Child("DERIVINGCONVERSION") is not null))
        {
            throw new FormatException("it is geocentric or rotated");
        }
    }

    public string Name => _system.Name;

    public bool IsProjected => Projected.Contains(_system.Keyword);

    /// <summary>The datum's entry in the registry, by its code or its name.</summary>
    public KnownDatum? Known =>
        Registry.Find(
            OwnDatum,
            _degrees.Name,
            Registry.OfSystemCode(CodeOf(_degrees)),
            Registry.OfDatumCode(CodeOf(DatumNode)),
            Registry.OfSystemCode(Code)
        );

    public int? Code => CodeOf(_system);

    /// <summary>Whether the first axis is the latitude or the northing; null when the text gives no axes.</summary>
    public bool? HasNorthingFirst =>
        _system.Children.FindAll(child => child.Keyword == "AXIS") switch
        {
            // About a pole both axes run along meridians, and only their names tell them apart.
            [{ } first, { } second, ..] when IsMeridional(first) && IsMeridional(second) => Plain(first.Name).StartsWith('n'),
            [{ } first, _, ..] => IsMeridional(first),
            _ => null,
        };

    private WktNode? DatumNode => _degrees.Child("DATUM", "GEODETICDATUM", "TRF", "ENSEMBLE");

    /// <summary>The unit of longitude and latitude, in degrees.</summary>
    private double AngleUnit => Degrees(UnitOf(_degrees) ?? UnitOf(_degrees.Child("AXIS")));

    private Datum OwnDatum
    {
        get
        {
            WktNode ellipsoid = _degrees.Find("SPHEROID", "ELLIPSOID") ?? throw new FormatException("it has no SPHEROID");
            var datum = new Datum(
                (DatumNode?.Name ?? "").Replace("\"", ""),
                ellipsoid.Number() * (UnitOf(ellipsoid) ?? 1),
                ellipsoid.Number(1),
                Meridian(),
                Shift()
            );
            return datum.IsEarthly ? datum : throw new FormatException("its ellipsoid is not the Earth's");
        }
    }

    /// <summary>A shift that the text gives comes before the registry's. An unlisted datum has none, whatever its ellipsoid.</summary>
    /// <exception cref="NotSupportedException">The projection is not one that can be computed.</exception>
    public Definition Read()
    {
        Datum own = OwnDatum;
        Datum datum = (own.Shift is null ? Known?.Datum ?? own : own).Simplified;
        if (!IsProjected)
        {
            return new(datum, null, AngleUnit);
        }

        double metres = UnitOf(_system) ?? UnitOf(_system.Child("AXIS")) ?? 1;
        Projection projection = Projection(metres);

        // Early definitions of the web Mercator name its sphere as the datum, but their latitudes are those of WGS 84.
        bool onWebSphere = projection.Method == Method.WebMercator && datum is { SemiMajor: 6378137, InverseFlattening: 0 };
        return new(onWebSphere ? Datum.Wgs84 : datum, projection, metres);
    }

    private static bool IsMeridional(WktNode axis) => axis.Words.Skip(1).Any(word => Plain(word) is "north" or "south");

    private static int? CodeOf(WktNode? node) =>
        node?.Child("AUTHORITY", "ID") is { Name: "EPSG" or "epsg" } id
            ? (int.TryParse(id.Words.ElementAtOrDefault(1), out int code) ? code : (int)id.Numbers.FirstOrDefault())
            : null;

    private static double? UnitOf(WktNode? node) =>
        node?.Child(Units)?.Number() switch
        {
            null => null,
            > 1e-9 and < 1e9 and double size => size,
            _ => throw new FormatException("a unit has no size"),
        };

    private static double Degrees(double? radians) => radians is double size ? AngularUnit.OfRadians(size) : 1;

    private double Meridian() =>
        _degrees.Child("PRIMEM", "PRIMEMERIDIAN") switch
        {
            null => 0,
            { } meridian when UnitOf(meridian) is double unit => meridian.Number() * Degrees(unit),
            { } meridian => PrimeMeridian.InDegrees(meridian.Number(), AngleUnit),
        };

    private Helmert? Shift()
    {
        if (_degrees.Find("TOWGS84") is { Numbers: { Count: >= 3 } given })
        {
            return Helmert.Of(given);
        }

        if (
            _bound?.Child("ABRIDGEDTRANSFORMATION") is not { } bound
            || _bound.Child("TARGETCRS")?.Find("DATUM", "ENSEMBLE") is not { } target
            || !Registry.Datums.Any(known => known.Datum.Simplified == Datum.Wgs84 && known.IsNamed(target.Name))
            || bound.Children.FindAll(child => child.Keyword == "PARAMETER") is not { Count: 3 or 7 } parameters
        )
        {
            return null;
        }

        // Here the scale is a factor, and the rotation may be that of the frame.
        double[] v = [.. parameters.Select(parameter => parameter.Number()), 0, 0, 0, 1];
        int sign = Plain(bound.Child("METHOD")?.Name ?? "").StartsWith("coordinateframe", StringComparison.Ordinal) ? -1 : 1;
        return new(v[0], v[1], v[2], sign * v[3], sign * v[4], sign * v[5], 1e6 * (v[6] - 1));
    }

    private Projection Projection(double metres)
    {
        WktNode conversion = _system.Child("CONVERSION") ?? _system;
        string name = conversion.Child("PROJECTION", "METHOD")?.Name ?? throw new FormatException("it has no PROJECTION");
        double? Value(Func<double?, double> factor, params string[] names) =>
            conversion.Children.Find(child => child.Keyword == "PARAMETER" && names.Contains(Plain(child.Name))) is { } found
                ? found.Number() * factor(UnitOf(found))
                : null;
        double? Angle(params string[] names) => Value(unit => unit is null ? AngleUnit : Degrees(unit), names);
        double Length(string axis) =>
            Value(unit => unit ?? metres, $"false{axis}", $"{axis}atfalseorigin", $"{axis}atprojectioncentre") ?? 0;

        double? origin = Angle(
                "latitudeoforigin",
                "latitudeofcenter",
                "latitudeofnaturalorigin",
                "latitudeoffalseorigin",
                "latitudeofprojectioncentre"
            ),
            first = Angle(
                "standardparallel1",
                "pseudostandardparallel1",
                "latitudeof1ststandardparallel",
                "latitudeofstandardparallel",
                "latitudeofpseudostandardparallel"
            ),
            second = Angle("standardparallel2", "latitudeof2ndstandardparallel");
        double azimuth = Angle("azimuth", "azimuthofinitialline", "azimuthatprojectioncentre", "colatitudeofconeaxis") ?? 0,
            latitude = origin ?? 0;
        var common = new Projection(
            Method.TransverseMercator,
            latitude,
            Angle(
                "centralmeridian",
                "longitudeofcenter",
                "longitudeofnaturalorigin",
                "longitudeoffalseorigin",
                "longitudeofprojectioncentre",
                "longitudeoforigin"
            ) ?? 0,
            Value(
                unit => unit ?? 1,
                "scalefactor",
                "scalefactoratnaturalorigin",
                "scalefactoroninitialline",
                "scalefactoratprojectioncentre",
                "scalefactoronpseudostandardparallel"
            ) ?? 1,
            Length("easting"),
            Length("northing")
        );
        if (!common.IsInRange)
        {
            throw new FormatException("its origin or its scale is out of range");
        }

        bool web =
                Plain(Name).Contains("pseudomercator")
                || Plain(Name).Contains("webmercator")
                || _system.Child("EXTENSION")?.Words.Last().Contains("+b=6378137") == true,
            mirrored = _system.Children.Any(child =>
                child.Keyword == "AXIS" && child.Words.Skip(1).Any(word => Plain(word) is "west" or "south")
            );
        Projection Conic(Method method) =>
            common with
            {
                Method = method,
                Parallel1 = first ?? latitude,
                Parallel2 = second ?? first ?? latitude,
            };
        return Plain(name) switch
        {
            "polarstereographic"
            or "polarstereographicvarianta"
            or "polarstereographicvariantb"
            or "stereographicnorthpole"
            or "stereographicsouthpole" => common with
            {
                Method = Method.PolarStereographic,
                Latitude = Math.CopySign(90, first ?? latitude),
                Parallel1 = first ?? latitude,
            },
            "lambertazimuthalequalarea" when !mirrored || Math.Abs(latitude) == 90 => common with { Method = Method.LambertAzimuthal },
            _ when mirrored => throw new NotSupportedException("its axes point west or south"),
            "transversemercator" or "gausskruger" => common,
            "lambertconformalconic"
            or "lambertconformalconic1sp"
            or "lambertconformalconic2sp"
            or "lambertconicconformal1sp"
            or "lambertconicconformal2sp" => Conic(Method.LambertConic),
            "albers" or "albersconicequalarea" or "albersequalarea" => Conic(Method.Albers),
            "obliquestereographic" or "doublestereographic" => common with { Method = Method.ObliqueStereographic },
            "hotineobliquemercatorazimuthcenter" or "hotineobliquemercatorvariantb" => common with
            {
                Method = Method.Hotine,
                Azimuth = azimuth,
                GridAngle = Angle("rectifiedgridangle", "anglefromrectifiedtoskewgrid") ?? azimuth,
            },
            "krovak" or "krovaknorthorientated" when Value(_ => 1, "xscale") is null or -1 => common with
            {
                Method = Method.Krovak,
                Azimuth = azimuth,
                Parallel1 = first ?? 0,
            },
            "polyconic" or "americanpolyconic" => common with { Method = Method.Polyconic },
            "mercatorauxiliarysphere" or "popularvisualisationpseudomercator" => common with { Method = Method.WebMercator },
            "mercator" or "mercator1sp" or "mercator2sp" or "mercatorvarianta" or "mercatorvariantb" => common with
            {
                Method = web ? Method.WebMercator : Method.Mercator,

                // The origin is always on the equator. GDAL takes another latitude for the parallel of true scale.
                Latitude = 0,
                Parallel1 = first ?? latitude,
            },
            _ => throw new NotSupportedException($"its projection, {name}, is not one that ActorGeo computes"),
        };
    }
}
