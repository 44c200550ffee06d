using ActorGeo.Statistics.Geometry;
using ProjNet.CoordinateSystems;
using ProjNet.CoordinateSystems.Transformations;

namespace ActorGeo.Formats.Coordinates;

internal enum Method
{
    TransverseMercator,
    LambertConic,
    LambertAzimuthal,
    Albers,
    ObliqueStereographic,
    PolarStereographic,
    Hotine,
    Krovak,
    Polyconic,
    Mercator,
    WebMercator,
}

/// <summary>A map projection. Angles are in degrees, and the false origin in metres.</summary>
/// <param name="Parallel1">Where the scale is true.</param>
/// <param name="GridAngle">Of Hotine's projection, from the rectified to the skew grid.</param>
internal sealed record Projection(
    Method Method,
    double Latitude,
    double Longitude,
    double Scale,
    double Easting,
    double Northing,
    double Parallel1 = 0,
    double Parallel2 = 0,
    double Azimuth = 0,
    double GridAngle = 0
)
{
    private double[] Numbers =>
        [
            Latitude,
            Longitude,
            100 * Scale,
            1e-5 * Easting,
            1e-5 * Northing,
            Parallel1 + Parallel2,
            Math.Abs(Parallel1 - Parallel2),
            Azimuth,
            GridAngle,
        ];

    public bool IsInRange => this is { Latitude: >= -90 and <= 90, Scale: > 0.1 and < 10 } && double.IsFinite(Numbers.Sum());

    public static Projection Utm(int zone, bool south) =>
        new(Method.TransverseMercator, 0, 6 * zone - 183, 0.9996, 500_000, south ? 1e7 : 0);

    /// <summary>Whether they differ only as two files round the same parameters: by about a centimetre.</summary>
    public bool Matches(Projection other) =>
        Method == other.Method && Numbers.Zip(other.Numbers).All(pair => Math.Abs(pair.First - pair.Second) < 1e-7);

    /// <summary>From degrees to metres, and back.</summary>
    public (Func<Site, Site> Forward, Func<Site, Site> Inverse) On(Datum datum)
    {
        (Func<Site, Site> forward, Func<Site, Site> inverse) = Method switch
        {
            Method.TransverseMercator => Conformal.TransverseMercator(datum, Latitude),
            Method.PolarStereographic => Conformal.PolarStereographic(datum, Parallel1),
            Method.Mercator => Conformal.Mercator(datum, Parallel1),
            Method.WebMercator => Conformal.Mercator(datum with { InverseFlattening = 0 }, 0),
            Method.LambertConic => Library(datum, "lambert_conformal_conic_2sp"),
            Method.LambertAzimuthal => Library(datum, "lambert_azimuthal_equal_area"),
            Method.Albers => Library(datum, "albers_conic_equal_area"),
            Method.ObliqueStereographic => Library(datum, "oblique_stereographic"),
            Method.Hotine => Library(datum, "hotine_oblique_mercator"),
            Method.Krovak => Library(datum, "krovak"),
            _ => Library(datum, "polyconic"),
        };
        return (
            degrees =>
            {
                Site plane = forward(new(Math.IEEERemainder(degrees.X - Longitude, 360), degrees.Y));
                return new(Easting + Scale * plane.X, Northing + Scale * plane.Y);
            },
            plane =>
            {
                Site degrees = inverse(new((plane.X - Easting) / Scale, (plane.Y - Northing) / Scale));
                return new(Math.IEEERemainder(degrees.X + Longitude, 360), degrees.Y);
            }
        );
    }

    /// <summary>About the meridian zero, at unit scale and with no false origin, which the library does not apply alike to all.</summary>
    private (Func<Site, Site>, Func<Site, Site>) Library(Datum datum, string name)
    {
        var systems = new CoordinateSystemFactory();
        var degrees = (GeographicCoordinateSystem)
            systems.CreateFromWkt(new Definition(datum with { Name = "any", Meridian = 0, Shift = null }, null).Wkt);
        List<ProjectionParameter> parameters =
        [
            new("central_meridian", 0),
            new("longitude_of_center", 0),
            new("latitude_of_origin", Latitude),
            new("latitude_of_center", Latitude),
            new("scale_factor", 1),
            new("false_easting", 0),
            new("false_northing", 0),
            new("standard_parallel_1", Parallel1),
            new("standard_parallel_2", Parallel2),
            new("pseudo_standard_parallel_1", Parallel1),
            new("azimuth", Azimuth),
            new("rectified_grid_angle", GridAngle),
        ];
        ProjectedCoordinateSystem plane = systems.CreateProjectedCoordinateSystem(
            name,
            degrees,
            systems.CreateProjection(name, name, parameters),
            LinearUnit.Metre,
            new("x", AxisOrientationEnum.East),
            new("y", AxisOrientationEnum.North)
        );
        var transformations = new CoordinateTransformationFactory();
        static Func<Site, Site> Apply(MathTransform transform) =>
            site =>
            {
                try
                {
                    (double x, double y) = transform.Transform(site.X, site.Y);
                    return new Site(x, y);
                }
                catch (Exception fault) when (fault is ArgumentException or ArithmeticException)
                {
                    return new Site(double.NaN, double.NaN);
                }
            };
        return (
            Apply(transformations.CreateFromCoordinateSystems(degrees, plane).MathTransform),
            Apply(transformations.CreateFromCoordinateSystems(plane, degrees).MathTransform)
        );
    }
}
