using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Rasters;

/// <summary>The datum and the angular unit in a GeoTIFF's keys.</summary>
internal sealed class GeoKeyDatum
{
    private readonly GeoKeys _keys;

    /// <param name="ofSystem">The datum of the system's own code, if that is known.</param>
    /// <exception cref="FormatException">The keys do not say enough, or name something that is not known.</exception>
    public GeoKeyDatum(GeoKeys keys, KnownDatum? ofSystem)
    {
        _keys = keys;
        int? datumCode = keys.Code(GeoKey.Datum);
        int? systemCode = keys.Code(GeoKey.GeographicSystem);
        int? code = datumCode ?? systemCode;
        KnownDatum? coded = (datumCode, systemCode) switch
        {
            (not null, _) => Registry.OfDatumCode(datumCode),
            (_, not null) => Registry.OfSystemCode(systemCode),
            _ => ofSystem,
        };

        // GDAL passes over a unit that contradicts the code of a system in degrees.
        bool inDegrees = coded is { Unit: 1 } && systemCode == coded.Code;
        AngleUnit = inDegrees ? 1 : GeoKeyUnits.Angle(keys) ?? coded?.Unit ?? 1;
        if (coded is not null)
        {
            double meridian = coded.Datum.Meridian != 0 ? coded.Datum.Meridian : Meridian() ?? 0;
            Known = meridian == coded.Datum.Meridian ? coded : null;
            Datum = (coded.Datum with { Meridian = meridian }).Simplified;
            return;
        }

        // EPSG keeps these codes for the datums on other prime meridians.
        if ((systemCode is > 4800 and < 4905 || datumCode is > 6800 and < 6905) && Meridian() is null)
        {
            throw new FormatException($"the prime meridian of EPSG:{code} is not listed");
        }

        string systemName = Cited("GCS Name") ?? keys.Text(GeoKey.GeographicCitation).Split('|')[0];
        string nameOfCode = systemName.Length > 0 ? systemName.Replace("GCS_", "") : $"EPSG:{code}";
        Datum ellipsoid = Ellipsoid() ?? throw new FormatException(code is null ? "its keys name no datum" : $"its datum is EPSG:{code}");
        Datum own = ellipsoid with
        {
            Name = (Cited("Datum") ?? (code is null ? "unknown" : nameOfCode)).Replace("\"", ""),
            Meridian = Meridian() ?? 0,
            Shift = keys.Numbers(GeoKey.ToWgs84) is { Length: >= 3 } shift ? Helmert.Of(shift) : null,
        };
        Known = Registry.Find(own, systemName);
        Datum = (own.Shift is null ? Known?.Datum ?? own : own).Simplified;
    }

    public Datum Datum { get; }

    /// <summary>The datum's entry in the registry, if it has one.</summary>
    public KnownDatum? Known { get; }

    /// <summary>In degrees.</summary>
    public double AngleUnit { get; }

    /// <summary>Finds a part of a citation such as "GCS Name = ED50|Datum = European_Datum_1950".</summary>
    private string? Cited(string label) =>
        _keys
            .Text(GeoKey.GeographicCitation)
            .Split('|')
            .Where(part => part.StartsWith($"{label} = ", StringComparison.Ordinal))
            .Select(part => part[(label.Length + 3)..])
            .FirstOrDefault();

    private double? Meridian()
    {
        if (_keys.Code(GeoKey.PrimeMeridian) is int code)
        {
            return PrimeMeridian.OfCode(code) ?? throw new FormatException($"its prime meridian is EPSG:{code}");
        }

        // The name comes first, since some versions of GDAL write a wrong number for Paris in grads.
        if (Cited("Primem") == "Paris")
        {
            return PrimeMeridian.Paris;
        }

        return _keys.Number(GeoKey.PrimeMeridianLongitude) is double longitude ? PrimeMeridian.InDegrees(longitude, AngleUnit) : null;
    }

    private Datum? Ellipsoid()
    {
        if (_keys.Number(GeoKey.SemiMajorAxis) is not double major)
        {
            // The codes of longitude and latitude on a bare ellipsoid run beside those of the ellipsoids.
            int? bare = _keys.Code(GeoKey.GeographicSystem) is > 4000 and < 4060 and int system ? system + 3000 : null;
            return (_keys.Code(GeoKey.Ellipsoid) ?? bare) is int code ? Ellipsoids.OfCode(code) : null;
        }

        double minor = _keys.Number(GeoKey.SemiMinorAxis) ?? major;
        double inverseFlattening = _keys.Number(GeoKey.InverseFlattening) ?? (minor == major ? 0 : major / (major - minor));

        // Some writers name the projection's unit here, and still give the axes in metres.
        double metres = major is > 6.3e6 and < 6.4e6 ? 1 : GeoKeyUnits.Length(_keys, GeoKey.EllipsoidUnit, GeoKey.EllipsoidUnitSize);
        return new("unknown", major * metres, inverseFlattening, 0, null);
    }
}
