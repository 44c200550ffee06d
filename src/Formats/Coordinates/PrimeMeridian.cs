namespace ActorGeo.Formats.Coordinates;

/// <summary>The prime meridians, in degrees east of Greenwich.</summary>
internal static class PrimeMeridian
{
    public const double Paris = 2.33722917;

    private static readonly (int Code, string Name, double Longitude)[] Listed =
    [
        (8901, "Greenwich", 0),
        (8902, "Lisbon", -9.13190611111),
        (8903, "Paris", Paris),
        (8904, "Bogota", -74.08091666667),
        (8905, "Madrid", -3.687375),
        (8906, "Rome", 12.45233333333),
        (8907, "Bern", 7.43958333333),
        (8908, "Jakarta", 106.80771944444),
        (8909, "Ferro", -17.66666666667),
        (8910, "Brussels", 4.367975),
        (8911, "Stockholm", 18.05827777778),
        (8912, "Athens", 23.7163375),
        (8913, "Oslo", 10.72291666667),
    ];

    /// <summary>Finds one by its EPSG code; null if it is not listed.</summary>
    public static double? OfCode(int code) => Listed.Where(one => one.Code == code).Select(one => (double?)one.Longitude).FirstOrDefault();

    /// <summary>Converts a longitude that is given in a system's angular unit.</summary>
    /// <remarks>GDAL and Esri write the meridian of Paris in degrees even where the unit is the grad.</remarks>
    public static double InDegrees(double longitude, double unit) => IsParis(longitude) ? longitude : longitude * unit;

    public static bool IsParis(double degrees) => Math.Abs(degrees - Paris) < 1e-4;
}
