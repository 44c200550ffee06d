using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>The linear map of the plane under which a structure is isotropic, with a range of 1.</summary>
/// <remarks>Every correlation is a function of a length that a metric measures. No solver or kernel measures a lag for itself.</remarks>
internal readonly record struct Metric(double AlongX, double AlongY, double AcrossX, double AcrossY)
{
    public static Metric Plain => new(1, 0, 0, 1);

    /// <summary>The factor of Z. Every structure on the sphere is isotropic, so it is that of X.</summary>
    public double Upward => Math.Sqrt(AlongX * AlongX + AcrossX * AcrossX);

    /// <param name="azimuth">The direction of the longest axis, in degrees clockwise from north.</param>
    /// <param name="ratio">
    /// The shortest range over the longest. At 0 the anisotropy is zonal: nothing varies along the axis, and the range lies across it.
    /// </param>
    public static Metric Of(double range, double azimuth, double ratio)
    {
        (double sin, double cos) = double.SinCosPi(azimuth / 180);
        double along = ratio > 0 ? 1 / range : 0;
        double across = ratio > 0 ? 1 / (range * ratio) : 1 / range;
        return new(sin * along, cos * along, cos * across, -sin * across);
    }

    /// <summary>The exponential of the matrix (a, b; b, −a), which keeps areas and has no special direction.</summary>
    public static Metric Stretch(double a, double b)
    {
        // The matrix M has M² = length² I, so exp M = cosh(length) I + sinh(length) / length M.
        double length = Math.Sqrt(a * a + b * b);
        double even = Math.Cosh(length);
        double odd = length > 0 ? Math.Sinh(length) / length : 1;
        return new(even + odd * a, odd * b, odd * b, even - odd * a);
    }

    [MethodImpl(Simd.Inline)]
    public Site Apply(Site lag) =>
        new(AlongX * lag.X + AlongY * lag.Y, AcrossX * lag.X + AcrossY * lag.Y) { Z = Upward * lag.Z, T = lag.T };

    /// <summary>In space.</summary>
    public double Length(Site lag) => Apply(lag).DistanceTo(default);

    public double Distance(Site from, Site to) => Length(from.LagTo(to));

    [MethodImpl(Simd.Inline)]
    public T SquaredLength<T>(T dx, T dy)
        where T : struct, ILanes<T>
    {
        T along = T.MultiplyAdd(dx, AlongX, dy * AlongY);
        T across = T.MultiplyAdd(dx, AcrossX, dy * AcrossY);
        return T.MultiplyAdd(along, along, across * across);
    }
}
