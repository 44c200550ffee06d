using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>e^(−u).</summary>
internal readonly struct Exponential : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T> => LaneMath.Exp(u * -1.0);
}

/// <summary>e^(−u²).</summary>
internal readonly struct Gaussian : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T> => LaneMath.Exp(u * u * -1.0);
}

/// <summary>e^(−u^p), valid for 0 &lt; p ≤ 2.</summary>
internal readonly struct PoweredExponential : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T> => LaneMath.Exp(LaneMath.Exp(LaneMath.Log(u) * shape) * -1.0);
}

/// <summary>1 / (1 + u²).</summary>
internal readonly struct RationalQuadratic : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T> => (T)1.0 / T.MultiplyAdd(u, u, 1.0);
}

/// <summary>sin(u) / u.</summary>
internal readonly struct Wave : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T> => T.Sin(u) / u;
}

/// <summary>1 − 3u/2 + u³/2 up to u = 1, then 0.</summary>
internal readonly struct Spherical : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T>
    {
        u = T.Min(u, 1.0);
        return T.MultiplyAdd(u, T.MultiplyAdd(u * u, 0.5, -1.5), 1.0);
    }
}

/// <summary>1 − 15u/8 + 5u³/4 − 3u⁵/8 up to u = 1, then 0.</summary>
internal readonly struct Pentaspherical : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T>
    {
        u = T.Min(u, 1.0);
        return T.MultiplyAdd(u, T.MultiplyAdd(u * u, T.MultiplyAdd(u * u, -0.375, 1.25), -1.875), 1.0);
    }
}

/// <summary>(2/π)(arccos u − u √(1 − u²)) up to u = 1, then 0.</summary>
internal readonly struct Circular : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T>
    {
        // Halving the angle three times leaves a tangent below 0.2, where ten terms of the arctangent's series give 1e-16.
        u = T.Min(u, 1.0);
        T sine = T.Sqrt(((T)1.0 - u) * (u + 1.0));
        T tangent = sine / (u + 1.0);
        tangent /= T.Sqrt(T.MultiplyAdd(tangent, tangent, 1.0)) + 1.0;
        tangent /= T.Sqrt(T.MultiplyAdd(tangent, tangent, 1.0)) + 1.0;
        T series = 0.0;
        T square = tangent * tangent * -1.0;
        for (int odd = 19; odd > 0; odd -= 2)
        {
            series = T.MultiplyAdd(series, square, 1.0 / odd);
        }

        return (tangent * series * 8.0 - u * sine) * (2 / Math.PI);
    }
}

/// <summary>1 − u, which is a correlation only within a bounded region.</summary>
internal readonly struct Linear : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T> => (T)1.0 - u;
}

/// <summary>1 − u^p for 0 &lt; p &lt; 2, which is a correlation only within a bounded region.</summary>
internal readonly struct Power : ICorrelationFormula
{
    [MethodImpl(Simd.Inline)]
    public static T At<T>(T u, double shape)
        where T : struct, ILanes<T> => (T)1.0 - LaneMath.Exp(LaneMath.Log(u) * shape);
}
