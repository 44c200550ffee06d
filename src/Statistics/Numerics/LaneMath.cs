using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Numerics;

/// <summary>Special functions on vectors, without the branches for special values that the library versions take.</summary>
internal static class LaneMath
{
    /// <summary>e^x to a relative error below 1e-12. The argument is clamped to ±300, so that squares stay normal numbers.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Exp<T>(T x)
        where T : struct, ILanes<T>
    {
        // Adding this rounds to an integer and leaves it, with the exponent's bias, in the lowest bits.
        const double Rounder = 6755399441055744.0 + 1023;
        x = T.Min(T.Max(x, -300.0), 300.0);
        T shifted = T.MultiplyAdd(x, 1 / Constants.Ln2, Rounder);
        T r = T.MultiplyAdd(shifted - Rounder, -Constants.Ln2, x);
        T sum = T.MultiplyAdd(r, 1.0 / 3628800, 1.0 / 362880);
        sum = T.MultiplyAdd(sum, r, 1.0 / 40320);
        sum = T.MultiplyAdd(sum, r, 1.0 / 5040);
        sum = T.MultiplyAdd(sum, r, 1.0 / 720);
        sum = T.MultiplyAdd(sum, r, 1.0 / 120);
        sum = T.MultiplyAdd(sum, r, 1.0 / 24);
        sum = T.MultiplyAdd(sum, r, 1.0 / 6);
        sum = T.MultiplyAdd(sum, r, 0.5);
        sum = T.MultiplyAdd(sum, r, 1.0);
        return T.MultiplyAdd(sum, r, 1.0) * T.BitsToExponent(shifted);
    }

    /// <summary>log x, for a positive normal x, to within a few units of the last place.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Log<T>(T x)
        where T : struct, ILanes<T>
    {
        // x = 2^k m, with m within a factor √2 of 1. The bits of x √2 hold k, with the exponent's bias.
        T k = T.ExponentToBits(x * Constants.Sqrt2) - (Rounding.Shift + 1023);
        T m = x * T.BitsToExponent((T)(Rounding.Shift + 1023) - k);

        // log m = 2 artanh s = 2(s + s³/3 + …), where |s| < 0.172.
        T s = (m - 1.0) / (m + 1.0);
        T s2 = s * s;
        T s4 = s2 * s2;
        T s8 = s4 * s4;
        T low = T.MultiplyAdd(T.MultiplyAdd(s2, 2.0 / 9, 2.0 / 7), s4, T.MultiplyAdd(s2, 2.0 / 5, 2.0 / 3));
        T high = T.MultiplyAdd(T.MultiplyAdd(s2, 2.0 / 17, 2.0 / 15), s4, T.MultiplyAdd(s2, 2.0 / 13, 2.0 / 11));
        T series = T.MultiplyAdd(T.MultiplyAdd(s8, 2.0 / 19, high), s8, low);
        return T.MultiplyAdd(k, Constants.Ln2, T.MultiplyAdd(series * s2, s, s + s));
    }

    /// <summary>
    /// The angle of (x, y), to an absolute error below 1e-11. It is 0 at the origin, and +π for any zero y and negative x.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static T Atan2<T>(T y, T x)
        where T : struct, ILanes<T>
    {
        // Symmetries bring the angle within π/8 of zero, where twelve terms of Gregory's series suffice.
        T small = T.Min(T.Abs(x), T.Abs(y));
        T large = T.Max(T.Max(T.Abs(x), T.Abs(y)), 1e-300);
        T split = large * (Constants.Sqrt2 - 1);
        T t = T.IfLess(split, small, small - large, small) / T.IfLess(split, small, small + large, large);
        T square = t * t;
        T series = T.MultiplyAdd(square, -1.0 / 23, 1.0 / 21);
        series = T.MultiplyAdd(series, square, -1.0 / 19);
        series = T.MultiplyAdd(series, square, 1.0 / 17);
        series = T.MultiplyAdd(series, square, -1.0 / 15);
        series = T.MultiplyAdd(series, square, 1.0 / 13);
        series = T.MultiplyAdd(series, square, -1.0 / 11);
        series = T.MultiplyAdd(series, square, 1.0 / 9);
        series = T.MultiplyAdd(series, square, -1.0 / 7);
        series = T.MultiplyAdd(series, square, 1.0 / 5);
        series = T.MultiplyAdd(series, square, -1.0 / 3);
        T angle = T.MultiplyAdd(T.MultiplyAdd(series, square, 1.0), t, T.IfLess(split, small, Math.PI / 4, 0.0));
        angle = T.IfLess(T.Abs(x), T.Abs(y), (T)(Math.PI / 2) - angle, angle);
        angle = T.IfLess(x, 0.0, (T)Math.PI - angle, angle);
        return T.IfLess(y, 0.0, (T)0.0 - angle, angle);
    }

    /// <summary>The standard normal density.</summary>
    [MethodImpl(Simd.Inline)]
    public static T NormalDensity<T>(T z)
        where T : struct, ILanes<T> => Exp(T.MultiplyAdd(z * -0.5, z, -Constants.LogSqrt2Pi));

    /// <summary>Φ(z), given the density at z, to an absolute error below 1e-11.</summary>
    /// <remarks>
    /// The tail is the density times Mills's ratio. The coefficients interpolate that ratio in t = 4 / (4 + |z|), at the
    /// 12 Chebyshev nodes of |z| ≤ 7.5.
    /// </remarks>
    [MethodImpl(Simd.Inline)]
    public static T NormalCdf<T>(T z, T density)
        where T : struct, ILanes<T>
    {
        T t = (T)4.0 / (T.Abs(z) + 4.0);
        T ratio = T.MultiplyAdd(t, -0.04359444521073824, 0.3089552634420198);
        ratio = T.MultiplyAdd(ratio, t, -0.8812463654053683);
        ratio = T.MultiplyAdd(ratio, t, 1.267682140862912);
        ratio = T.MultiplyAdd(ratio, t, -1.079792326623108);
        ratio = T.MultiplyAdd(ratio, t, 0.8144316619900848);
        ratio = T.MultiplyAdd(ratio, t, -0.14550317854788855);
        ratio = T.MultiplyAdd(ratio, t, 0.2940256713101537);
        ratio = T.MultiplyAdd(ratio, t, 0.2162682590788368);
        ratio = T.MultiplyAdd(ratio, t, 0.25222640654712153);
        ratio = T.MultiplyAdd(ratio, t, 0.249858350193338);
        ratio = T.MultiplyAdd(ratio, t, 2.699664476006835e-06);
        T tail = ratio * density;
        return T.IfLess(z, 0.0, tail, (T)1.0 - tail);
    }
}
