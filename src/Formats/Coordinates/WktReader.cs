namespace ActorGeo.Formats.Coordinates;

/// <summary>Understands a coordinate system in either version of well-known text, and in Esri's dialect.</summary>
internal sealed class WktReader
{
    private static readonly string[] Projected = ["PROJCS", "PROJCRS", "PROJECTEDCRS"],
        Geographic = ["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"],
        Units = ["UNIT", "LENGTHUNIT", "ANGLEUNIT", "SCALEUNIT"];

    private readonly WktNode _root,
        _system,
        _degrees;

    /// <exception cref="FormatException">It is neither a geographic nor a projected system.</exception>
    public WktReader(WktNode root)
    {
        WktNode source = root.Child("SOURCECRS") ?? root;
        (_root, _system) = (
            root,
            source.Find(Projected) ?? source.Find(Geographic) ?? throw new FormatException("it has neither PROJCS nor GEOGCS")
        );
        _degrees = _system.Find(Geographic) ?? throw new FormatException("it has no GEOGCS");
        if (!IsProjected && (Plain(_system.Child("CS")?.Name ?? "") == "cartesian" || _system.Child("DERIVINGCONVERSION") is not null))
        {
            throw new FormatException("it is geocentric or rotated");
        }
    }

    public string Name => _system.Name;

    public bool IsProjected => Projected.Contains(_system.Keyword);

    /// <summary>The datum's entry in the registry, by its code or its name.</summary>
    public KnownDatum? Known
    {
        get
        {
            static string Bare(string name) =>
                Plain(name.StartsWith("D_", StringComparison.Ordinal) ? name[2..] : name).Replace("ensemble", "");
            (Datum own, int? code) = (OwnDatum, CodeOf(_degrees));
            KnownDatum[] alike =
            [
                .. Registry.Datums.Where(known => known.Datum.HasEllipsoidOf(own) && Math.Abs(known.Datum.Meridian - own.Meridian) < 1e-6),
            ];
            return Array.Find(alike, known => known.Code == code)
                ?? Array.Find(alike, known => known.Names.Any(name => Bare(name) == Bare(own.Name)))
                ?? Array.Find(alike, known =>
                    own.Meridian != 0
                    && Registry.Datums.Any(greenwich =>
                        greenwich.Datum.Shift == known.Datum.Shift && Bare(greenwich.Datum.Name) == Bare(own.Name)
                    )
                );
        }
    }

    public int? Code => CodeOf(_system);

    private Datum OwnDatum
    {
        get
        {
            WktNode ellipsoid = _degrees.Find("SPHEROID", "ELLIPSOID") ?? throw new FormatException("it has no SPHEROID");
            WktNode? meridian = _degrees.Child("PRIMEM", "PRIMEMERIDIAN");
            var datum = new Datum(
                (_degrees.Child("DATUM", "GEODETICDATUM", "ENSEMBLE")?.Name ?? "").Replace("\"", ""),
                ellipsoid.Number() * (UnitOf(ellipsoid) ?? 1),
                ellipsoid.Number(1),
                meridian is null ? 0 : meridian.Number() * Degrees(UnitOf(meridian)),
                Shift()
            );
            return datum is { SemiMajor: > 1e5 and < 1e8, InverseFlattening: 0 or > 100 }
                ? datum
                : throw new FormatException("its ellipsoid is not the Earth's");
        }
    }

    /// <summary>A shift that the text gives comes before the registry's. An unlisted datum on a modern ellipsoid or a sphere has none.</summary>
    /// <exception cref="NotSupportedException">The projection is not one that can be computed.</exception>
    public Definition Read()
    {
        Datum own = OwnDatum,
            datum = own.Shift is not null
                ? own
                : Known?.Datum
                    ?? (own.InverseFlattening == 0 || own.HasEllipsoidOf(Datum.Wgs84) ? own with { Shift = default(Helmert) } : own);
        double? unit = UnitOf(_system) ?? UnitOf(_system.Child("AXIS"));
        return IsProjected ? new(datum.Simplified, Projection(unit ?? 1), unit ?? 1) : new(datum.Simplified, null, Degrees(unit));
    }

    private static string Plain(string name) =>
        string.Concat(name.ToLowerInvariant().Where(letter => char.IsAsciiLetterOrDigit(letter) || letter == '+'));

    private static int? CodeOf(WktNode node) =>
        node.Child("AUTHORITY", "ID") is { Name: "EPSG" or "epsg" } id
            ? (int.TryParse(id.Words.ElementAtOrDefault(1), out int code) ? code : (int)id.Numbers.FirstOrDefault())
            : null;

    private static double? UnitOf(WktNode? node) =>
        node?.Child(Units)?.Number() switch
        {
            null => null,
            > 1e-9 and < 1e9 and double size => size,
            _ => throw new FormatException("a unit has no size"),
        };

    private static double Degrees(double? radians) => radians is double size ? Math.Round(size * 180 / Math.PI, 7) : 1;

    private Helmert? Shift()
    {
        if (_degrees.Find("TOWGS84") is { Numbers: { Count: >= 3 } given })
        {
            return Helmert.Of(given);
        }

        if (
            _root.Child("ABRIDGEDTRANSFORMATION") is not { } bound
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
        double? Angle(params string[] names) => Value(unit => Degrees(unit ?? UnitOf(_degrees)), names);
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
        if (common is not { Latitude: >= -90 and <= 90, Scale: > 0.1 and < 10 })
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
                Parallel1 = first ?? 0,
            },
            _ => throw new NotSupportedException($"its projection, {name}, is not one that ActorGeo computes"),
        };
    }
}
