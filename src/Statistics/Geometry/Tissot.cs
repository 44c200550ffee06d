namespace ActorGeo.Statistics.Geometry;

/// <summary>Tissot's indicatrix: the ellipse on a map that is a small circle on the ground.</summary>
internal static class Tissot
{
    /// <summary>The semi-major axis of WGS 84, in metres.</summary>
    private const double SemiMajorAxis = 6_378_137;

    private const double SquaredEccentricity = 0.00669437999014;

    /// <summary>This many metres on the map is long beside the error of a conversion, and short beside a change of scale.</summary>
    private const double Step = 100;

    /// <summary>The greatest of |k − 1| over all directions, where k is a length on the map over its length on the ground.</summary>
    /// <param name="toDegrees">From the map, in metres, to longitude and latitude.</param>
    public static double ScaleError(Func<Site, Site> toDegrees, Site site)
    {
        double[] origin = InSpace(toDegrees(site));
        double[] GroundStep(Site to) => [.. InSpace(toDegrees(to)).Zip(origin, (end, start) => (end - start) / Step)];
        double[] alongX = GroundStep(new(site.X + Step, site.Y));
        double[] alongY = GroundStep(new(site.X, site.Y + Step));

        // The eigenvalues of the first fundamental form [E F; F G] are the extremes of 1 / k².
        double e = alongX.Sum(part => part * part);
        double f = alongX.Zip(alongY, (a, b) => a * b).Sum();
        double g = alongY.Sum(part => part * part);
        double spread = double.Hypot((e - g) / 2, f);
        double leastScale = 1 / Math.Sqrt((e + g) / 2 + spread);
        double greatestScale = 1 / Math.Sqrt((e + g) / 2 - spread);
        return Math.Max(1 - leastScale, greatestScale - 1);
    }

    /// <summary>Geocentric coordinates, in which a short chord is a distance on the ground.</summary>
    private static double[] InSpace(Site degrees)
    {
        (double sinLongitude, double cosLongitude) = double.SinCosPi(degrees.X / 180);
        (double sinLatitude, double cosLatitude) = double.SinCosPi(degrees.Y / 180);
        double normal = SemiMajorAxis / Math.Sqrt(1 - SquaredEccentricity * sinLatitude * sinLatitude);
        return [normal * cosLatitude * cosLongitude, normal * cosLatitude * sinLongitude, normal * (1 - SquaredEccentricity) * sinLatitude];
    }
}
