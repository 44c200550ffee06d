using System.Numerics;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Coordinates;

/// <summary>Projections of the isometric latitude, about the meridian zero and at unit scale: from degrees to metres, and back.</summary>
internal static class Conformal
{
    private const double Degree = Math.PI / 180;

    /// <summary>
    /// Krüger's series to the third power of the flattening. It keeps a millimetre far outside a zone, where national grids
    /// reach and where ProjNET's series in the longitude is metres off.
    /// </summary>
    public static (Func<Site, Site>, Func<Site, Site>) TransverseMercator(Datum datum, double origin)
    {
        double e = datum.Eccentricity,
            n = datum.Flattening / (2 - datum.Flattening),
            radius = datum.SemiMajor / (1 + n) * (1 + n * n / 4 + n * n * n * n / 64);
        double[] there = [n * (0.5 - n * (2.0 / 3 - n * 5 / 16)), n * n * (13.0 / 48 - n * 0.6), n * n * n * 61 / 240],
            back = [-n * (0.5 - n * (2.0 / 3 - n * 37 / 96)), -n * n * (1.0 / 48 + n / 15), -n * n * n * 17 / 480];
        static Complex Series(Complex z, double[] terms)
        {
            (Complex sin, Complex twiceCos) = (Complex.Sin(2 * z), 2 * Complex.Cos(2 * z));
            return z + sin * (terms[0] - terms[2] + twiceCos * (terms[1] + twiceCos * terms[2]));
        }

        Complex Plane(Site degrees)
        {
            double tangent = Math.Sinh(Isometric(degrees.Y, e));
            (double sin, double cos) = double.SinCosPi(degrees.X / 180);
            return radius * Series(new(Math.Atan2(tangent, cos), Math.Asinh(sin / double.Hypot(tangent, cos))), there);
        }

        double start = Plane(new(0, origin)).Real;
        return (
            degrees =>
                Plane(degrees) is var z && Math.Abs(z.Imaginary) < 2 * radius
                    ? new(z.Imaginary, z.Real - start)
                    : new(double.NaN, double.NaN),
            plane =>
            {
                Complex z = Series(new Complex(plane.Y + start, plane.X) / radius, back);
                (double across, double along) = (Math.Sinh(z.Imaginary), Math.Cos(z.Real));
                return Math.Abs(z.Imaginary) < 2 && Math.Abs(z.Real) <= Math.PI
                    ? new(Math.Atan2(across, along) / Degree, Latitude(Math.Asinh(Math.Sin(z.Real) / double.Hypot(across, along)), e))
                    : new(double.NaN, double.NaN);
            }
        );
    }

    /// <param name="parallel">Where the scale is true.</param>
    public static (Func<Site, Site>, Func<Site, Site>) Mercator(Datum datum, double parallel)
    {
        (double e, double radius) = (datum.Eccentricity, Radius(datum, parallel));
        return (
            degrees => new(radius * degrees.X * Degree, radius * Isometric(degrees.Y, e)),
            plane => new(plane.X / radius / Degree, Latitude(plane.Y / radius, e))
        );
    }

    /// <param name="parallel">Where the scale is true. Its sign chooses the pole.</param>
    public static (Func<Site, Site>, Func<Site, Site>) PolarStereographic(Datum datum, double parallel)
    {
        // At the pole the product below is 0 × ∞, but this close to it has its limit.
        (double e, double pole, double level) = (datum.Eccentricity, parallel < 0 ? -1 : 1, Math.Min(Math.Abs(parallel), 89.9999));
        double equator = Radius(datum, level) * Math.Exp(Isometric(level, e));
        return (
            degrees =>
            {
                double distance = equator * Math.Exp(-Isometric(pole * degrees.Y, e));
                return new(distance * double.SinPi(degrees.X / 180), -pole * distance * double.CosPi(degrees.X / 180));
            },
            plane =>
                new(Math.Atan2(plane.X, -pole * plane.Y) / Degree, pole * Latitude(Math.Log(equator / double.Hypot(plane.X, plane.Y)), e))
        );
    }

    private static double Radius(Datum datum, double parallel) =>
        datum.SemiMajor * Math.Cos(parallel * Degree) / Math.Sqrt(1 - Math.Pow(datum.Eccentricity * Math.Sin(parallel * Degree), 2));

    private static double Isometric(double latitude, double e) =>
        Math.Asinh(Math.Tan(latitude * Degree)) - e * Math.Atanh(e * Math.Sin(latitude * Degree));

    /// <remarks>Each round gains a factor of e², about 1/150.</remarks>
    private static double Latitude(double isometric, double e)
    {
        double spherical = isometric;
        for (int round = 0; round < 6; round++)
        {
            spherical = isometric + e * Math.Atanh(e * Math.Tanh(spherical));
        }

        return Math.Atan(Math.Sinh(spherical)) / Degree;
    }
}
