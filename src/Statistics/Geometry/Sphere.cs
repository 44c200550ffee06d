namespace ActorGeo.Statistics.Geometry;

/// <summary>The Earth as a sphere. Distances on it are chords, so a correlation that is valid in three dimensions stays valid.</summary>
internal static class Sphere
{
    /// <summary>The mean radius of WGS 84's ellipsoid, in metres.</summary>
    public const double Radius = 6_371_008.8;

    /// <summary>R (cos φ cos λ, cos φ sin λ, sin φ), for a longitude λ and a latitude φ.</summary>
    public static Site Position(Site degrees, double time)
    {
        (double sinLongitude, double cosLongitude) = double.SinCosPi(degrees.X / 180);
        (double sinLatitude, double cosLatitude) = double.SinCosPi(degrees.Y / 180);
        return new Site(Radius * cosLatitude * cosLongitude, Radius * cosLatitude * sinLongitude) { T = time }.Raised(Radius * sinLatitude);
    }
}
