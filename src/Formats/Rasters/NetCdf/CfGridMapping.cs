using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>Reads the coordinate system of a grid mapping variable (CF 5.6 and appendix F).</summary>
internal sealed class CfGridMapping(string file, NetCdfVariable mapping)
{
    /// <param name="metres">In a unit of the grid's coordinates, which is that of the false origin too.</param>
    public CoordinateSystem Read(double metres)
    {
        string source = $"{file}'s grid mapping";
        if ((mapping.Text("crs_wkt") ?? mapping.Text("spatial_ref")) is { } wkt && wkt.Contains('['))
        {
            return CoordinateSystem.FromWkt(wkt, source);
        }

        string? code = mapping.Text("epsg_code") ?? mapping.Text("EPSG_code") ?? $"{mapping.Number("epsg_code")}";
        if (!code.Contains('[') && CoordinateSystem.Parse(code) is { } listed)
        {
            return listed;
        }

        string name = mapping.Text("grid_mapping_name") ?? "";
        if (name == "latitude_longitude")
        {
            // The sphere of a climate model is no datum: its longitudes and latitudes are meant as everyone's.
            bool hasDatum = mapping.Text("horizontal_datum_name") is not null || mapping.Numbers("towgs84").Length > 0;
            return hasDatum ? CoordinateSystem.FromWkt(GeographicWkt(), source) : CoordinateSystem.LonLat;
        }

        string projection = $"PROJECTION[\"{Method(name)}\"],{string.Concat(Parameters(name, metres))}";
        return CoordinateSystem.FromWkt($"PROJCS[\"{name}\",{GeographicWkt()},{projection}UNIT[\"metre\",1]]", source);
    }

    private string Method(string name) =>
        name switch
        {
            "transverse_mercator" or "lambert_conformal_conic" or "lambert_azimuthal_equal_area" => name,
            "polar_stereographic" or "mercator" => name,
            "albers_conical_equal_area" => "albers_conic_equal_area",
            _ => throw new InvalidDataException($"{file} has the grid mapping '{name}', which is not read. {CfRaster.Regrid}"),
        };

    private IEnumerable<string> Parameters(string name, double metres)
    {
        double? First(params string[] attributes) => attributes.Select(mapping.Number).FirstOrDefault(value => value is not null);
        double[] parallels = mapping.Numbers("standard_parallel");
        (string Name, double? Value)[] parameters =
        [
            ("latitude_of_origin", name == "mercator" ? 0 : First("latitude_of_projection_origin")),
            (
                "central_meridian",
                First("longitude_of_central_meridian", "straight_vertical_longitude_from_pole", "longitude_of_projection_origin")
            ),
            ("standard_parallel_1", First("standard_parallel")),
            ("standard_parallel_2", parallels.Length > 1 ? parallels[1] : null),
            ("scale_factor", First("scale_factor_at_central_meridian", "scale_factor_at_projection_origin")),
            ("false_easting", metres * First("false_easting")),
            ("false_northing", metres * First("false_northing")),
        ];
        return parameters.Where(one => one.Value is not null).Select(one => $"PARAMETER[\"{one.Name}\",{one.Value}],");
    }

    private string GeographicWkt()
    {
        Datum usual = Datum.Wgs84;
        double? radius = mapping.Number("semi_major_axis") ?? mapping.Number("earth_radius");
        double a = radius ?? usual.SemiMajor;
        double b = mapping.Number("semi_minor_axis") ?? a;
        double inverseFlattening =
            mapping.Number("inverse_flattening") ?? (radius is null ? usual.InverseFlattening : a == b ? 0 : a / (a - b));
        double meridian = mapping.Number("longitude_of_prime_meridian") ?? 0;
        double[] shift = mapping.Numbers("towgs84");
        string? name = mapping.Text("horizontal_datum_name")?.Replace("\"", "");

        // The ellipsoid of WGS 84, or that of GRS 80, with no more said, is taken for WGS 84.
        var own = new Datum(name ?? "unknown", a, inverseFlattening, meridian, shift.Length >= 3 ? Helmert.Of(shift) : null);
        bool isUsual = name is null && own.Shift is null && own.HasEllipsoidOf(usual) && own.HasMeridianOf(usual);
        return new Definition(isUsual ? usual : own, null).Wkt;
    }
}
