namespace ActorGeo.Formats.Coordinates;

/// <summary>What a coordinate system is made of.</summary>
/// <param name="Projection">Null for longitude and latitude.</param>
/// <param name="Unit">In metres; for longitude and latitude, in degrees.</param>
internal sealed record Definition(Datum Datum, Projection? Projection, double Unit = 1)
{
    /// <summary>In the first version of the standard, as GDAL writes it.</summary>
    public string Wkt
    {
        get
        {
            string shift = Datum.Shift is { } s && Datum != Datum.Wgs84
                    ? $",TOWGS84[{s.X},{s.Y},{s.Z},{s.AboutX},{s.AboutY},{s.AboutZ},{s.Scale}]"
                    : "",
                name = Datum == Datum.Wgs84 ? "WGS 84" : Datum.Name,
                degrees =
                    $"GEOGCS[\"{name}\",DATUM[\"{Datum.Name}\",SPHEROID[\"{name}\",{Datum.SemiMajor},{Datum.InverseFlattening}]{shift}],"
                    + $"{MeridianWkt},"
                    + (
                        Projection is null && Unit != 1
                            ? $"UNIT[\"other\",{Unit * Math.PI / 180}]]"
                            : "UNIT[\"degree\",0.0174532925199433]]"
                    );
            if (Projection is not { } p)
            {
                return degrees;
            }

            (string, double)[] origin = [("latitude_of_origin", p.Latitude), ("central_meridian", p.Longitude)],
                centre = [("latitude_of_center", p.Latitude), ("longitude_of_center", p.Longitude)],
                parallels = [("standard_parallel_1", p.Parallel1), ("standard_parallel_2", p.Parallel2)];
            (string, double) scale = ("scale_factor", p.Scale);
            (string Method, (string Name, double Value)[] Parameters) parts = p.Method switch
            {
                Method.TransverseMercator => ("Transverse_Mercator", [.. origin, scale]),
                Method.LambertConic when p.Parallel1 == p.Latitude && p.Parallel2 == p.Latitude => (
                    "Lambert_Conformal_Conic_1SP",
                    [.. origin, scale]
                ),
                Method.LambertConic when p.Scale != 1 => ("Lambert_Conformal_Conic", [.. origin, .. parallels, scale]),
                Method.LambertConic => ("Lambert_Conformal_Conic_2SP", [.. origin, .. parallels]),
                Method.LambertAzimuthal => ("Lambert_Azimuthal_Equal_Area", centre),
                Method.Albers => ("Albers_Conic_Equal_Area", [.. centre, .. parallels]),
                Method.ObliqueStereographic => ("Oblique_Stereographic", [.. origin, scale]),
                Method.PolarStereographic => ("Polar_Stereographic", [("latitude_of_origin", p.Parallel1), origin[1], scale]),
                Method.Hotine => (
                    "Hotine_Oblique_Mercator_Azimuth_Center",
                    [.. centre, ("azimuth", p.Azimuth), ("rectified_grid_angle", p.GridAngle), scale]
                ),
                Method.Krovak => ("Krovak", [.. centre, ("azimuth", p.Azimuth), ("pseudo_standard_parallel_1", p.Parallel1), scale]),
                Method.Polyconic => ("Polyconic", origin),
                Method.Mercator when p.Parallel1 == 0 => ("Mercator_1SP", [origin[1], scale]),
                Method.Mercator => ("Mercator_2SP", [parallels[0], origin[1]]),
                _ => ("Mercator_Auxiliary_Sphere", [parallels[0], origin[1], ("auxiliary_sphere_type", 0)]),
            };
            return $"PROJCS[\"{parts.Method}\",{degrees},PROJECTION[\"{parts.Method}\"],"
                + string.Concat(parts.Parameters.Select(one => $"PARAMETER[\"{one.Name}\",{one.Value}],"))
                + $"PARAMETER[\"false_easting\",{p.Easting / Unit}],PARAMETER[\"false_northing\",{p.Northing / Unit}],UNIT[\"{(Unit == 1 ? "metre" : "other")}\",{Unit}]]";
        }
    }

    /// <summary>GDAL reads the meridian in the system's angular unit, except that of Paris when it is so named.</summary>
    private string MeridianWkt =>
        Datum.Meridian switch
        {
            0 => "PRIMEM[\"Greenwich\",0]",
            double meridian when Projection is not null || Unit == 1 => $"PRIMEM[\"other\",{meridian}]",
            PrimeMeridian.Paris when Unit == AngularUnit.Grad => $"PRIMEM[\"Paris\",{PrimeMeridian.Paris}]",
            double meridian => $"PRIMEM[\"other\",{meridian / Unit}]",
        };
}
