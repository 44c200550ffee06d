using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Coordinates;

/// <summary>An ellipsoid, and where it lies in WGS 84.</summary>
/// <param name="InverseFlattening">Zero for a sphere.</param>
/// <param name="Meridian">The prime meridian, in degrees east of Greenwich.</param>
/// <param name="Shift">Null when it is not known.</param>
internal sealed record Datum(string Name, double SemiMajor, double InverseFlattening, double Meridian, Helmert? Shift)
{
    public static Datum Wgs84 { get; } = new("WGS_1984", 6378137, 298.257223563, 0, default(Helmert));

    public double Flattening => InverseFlattening == 0 ? 0 : 1 / InverseFlattening;

    public double Eccentricity => Math.Sqrt(Flattening * (2 - Flattening));

    /// <summary>WGS 84 itself for the modern datums, which lie within two metres of it.</summary>
    public Datum Simplified => Shift == default(Helmert) && Meridian == 0 && HasEllipsoidOf(Wgs84) ? Wgs84 : this;

    public bool HasEllipsoidOf(Datum other) =>
        Math.Abs(SemiMajor - other.SemiMajor) < 0.01 && Math.Abs(InverseFlattening - other.InverseFlattening) < 1e-4;

    public bool IsEarthly => SemiMajor is > 1e5 and < 1e8 && InverseFlattening is 0 or > 100;

    /// <summary>A datum's name without what GDAL, Esri and EPSG spell differently.</summary>
    public static string BareName(string name) =>
        WktNode.Plain(name.StartsWith("D_", StringComparison.Ordinal) ? name[2..] : name).Replace("ensemble", "");

    public bool HasMeridianOf(Datum other) => Math.Abs(Meridian - other.Meridian) < 1e-6;

    /// <summary>Whether a place has the same longitude and latitude on both.</summary>
    public bool IsSameAs(Datum other) =>
        this == other || (Shift == other.Shift && BareName(Name) == BareName(other.Name) && HasEllipsoidOf(other) && HasMeridianOf(other));

    /// <summary>Longitude and latitude on another datum, of a place on this ellipsoid. Both shifts must be known.</summary>
    public Site To(Datum target, Site degrees)
    {
        double e2 = Eccentricity * Eccentricity;
        (double sin, double cos) = double.SinCosPi(degrees.Y / 180);
        (double east, double ahead) = double.SinCosPi((degrees.X + Meridian) / 180);
        double normal = SemiMajor / Math.Sqrt(1 - e2 * sin * sin);
        (double x, double y, double z) = target.Shift!.Value.Apply(
            Shift!.Value.Apply((normal * cos * ahead, normal * cos * east, normal * (1 - e2) * sin), 1),
            -1
        );

        // Bowring's formula, which is exact to a micrometre so near the surface.
        (double ratio, double p) = (1 - target.Flattening, double.Hypot(x, y));
        (sin, cos) = Math.SinCos(Math.Atan2(z, p * ratio));
        double focus = target.SemiMajor * (1 - ratio * ratio);
        return new(
            180 * double.Atan2Pi(y, x) - target.Meridian,
            180 * double.Atan2Pi(z + focus / ratio * sin * sin * sin, p - focus * cos * cos * cos)
        );
    }
}

/// <summary>A shift in metres, a rotation of the position vector in arc seconds, and a change of scale in parts per million.</summary>
internal readonly record struct Helmert(double X, double Y, double Z, double AboutX, double AboutY, double AboutZ, double Scale)
{
    public static Helmert Of(IReadOnlyList<double> v) =>
        v.Count >= 7 ? new(v[0], v[1], v[2], v[3], v[4], v[5], v[6]) : new(v[0], v[1], v[2], 0, 0, 0, 0);

    /// <param name="sign">1 towards WGS 84, and −1 back.</param>
    public (double X, double Y, double Z) Apply((double X, double Y, double Z) point, int sign)
    {
        (double x, double y, double z) = sign > 0 ? point : (point.X - X, point.Y - Y, point.Z - Z);
        double turn = sign * Math.PI / 648_000,
            scale = sign > 0 ? 1 + 1e-6 * Scale : 1 / (1 + 1e-6 * Scale);
        (x, y, z) = (
            scale * (x + turn * (AboutY * z - AboutZ * y)),
            scale * (y + turn * (AboutZ * x - AboutX * z)),
            scale * (z + turn * (AboutX * y - AboutY * x))
        );
        return sign > 0 ? (x + X, y + Y, z + Z) : (x, y, z);
    }
}
