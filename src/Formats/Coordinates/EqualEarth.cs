using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Coordinates;

/// <summary>The Equal Earth projection of the sphere (Šavrič, Patterson and Jenny 2018), about Greenwich. It keeps areas.</summary>
/// <remarks>With sin θ = √3 / 2 sin φ, y = R (A₁θ + A₂θ³ + A₃θ⁷ + A₄θ⁹), and x = R λ cos θ / (√3 / 2 × dy/dθ / R).</remarks>
internal static class EqualEarth
{
    public const string Wkt =
        """PROJCS["Equal Earth",GEOGCS["Sphere",DATUM["Sphere",SPHEROID["Sphere",6371008.8,0]],PRIMEM["Greenwich",0],"""
        + """UNIT["Degree",0.0174532925199433]],PROJECTION["Equal_Earth"],PARAMETER["False_Easting",0],"""
        + """PARAMETER["False_Northing",0],PARAMETER["Central_Meridian",0],UNIT["Meter",1]]""";

    private const double A1 = 1.340264;
    private const double A2 = -0.081106;
    private const double A3 = 0.000893;
    private const double A4 = 0.003796;

    /// <summary>A place on the edge of the map may come back this far beyond it, in degrees.</summary>
    private const double Rounding = 1e-9;

    private static readonly double M = Math.Sqrt(3) / 2;

    public static Site Forward(Site degrees)
    {
        double longitude = Math.Abs(degrees.X) <= 180 ? degrees.X : Math.IEEERemainder(degrees.X, 360);
        double theta = Math.Asin(M * double.SinPi(degrees.Y / 180));
        double x = double.DegreesToRadians(longitude) * Math.Cos(theta) / (M * Slope(theta));
        return new(Sphere.Radius * x, Sphere.Radius * Height(theta));
    }

    /// <summary>NaN outside the map.</summary>
    public static Site Inverse(Site place)
    {
        double y = place.Y / Sphere.Radius;
        double theta = y / A1;
        for (int step = 0; step < 6; step++)
        {
            theta -= (Height(theta) - y) / Slope(theta);
        }

        double longitude = double.RadiansToDegrees(place.X / Sphere.Radius * M * Slope(theta) / Math.Cos(theta));
        bool isOnMap = Math.Abs(theta) <= Math.PI / 3 + Rounding && Math.Abs(longitude) <= 180 + Rounding;
        return isOnMap
            ? new(Math.Clamp(longitude, -180, 180), 180 * double.AsinPi(Math.Clamp(Math.Sin(theta) / M, -1, 1)))
            : new(double.NaN, double.NaN);
    }

    private static double Height(double theta)
    {
        double square = theta * theta;
        return theta * (A1 + A2 * square + square * square * square * (A3 + A4 * square));
    }

    private static double Slope(double theta)
    {
        double square = theta * theta;
        return A1 + 3 * A2 * square + square * square * square * (7 * A3 + 9 * A4 * square);
    }
}
