using System.Runtime.CompilerServices;

namespace ActorGeo.Statistics.Numerics;

/// <summary>Operations on whole spans of any length. Sums run in an order that does not depend on where a span lies in memory.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        Simd.IsWide ? Dot<WideLanes>(a, b) : Dot<PortableLanes>(a, b);

    /// <summary>target += scale × source.</summary>
    public static void AddScaled(Span<double> target, double scale, ReadOnlySpan<double> source)
    {
        if (Simd.IsWide)
        {
            AddScaled<WideLanes>(target, scale, source);
        }
        else
        {
            AddScaled<PortableLanes>(target, scale, source);
        }
    }

    /// <summary>target += a × b, element by element.</summary>
    public static void AddProduct(Span<double> target, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (Simd.IsWide)
        {
            AddProduct<WideLanes>(target, a, b);
        }
        else
        {
            AddProduct<PortableLanes>(target, a, b);
        }
    }

    /// <summary>Turns each pair (x, y) clockwise, through the angle that has this sine and cosine.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Rotate(Span<double> x, Span<double> y, double sin, double cos)
    {
        for (int i = 0; i < x.Length; i++)
        {
            (x[i], y[i]) = (cos * x[i] + sin * y[i], cos * y[i] - sin * x[i]);
        }
    }

    /// <summary>For each value, the sum of it and those before it.</summary>
    public static double[] CumulativeSums(ReadOnlySpan<double> values)
    {
        double[] sums = new double[values.Length];
        double sum = 0;
        for (int i = 0; i < sums.Length; i++)
        {
            sum += values[i];
            sums[i] = sum;
        }

        return sums;
    }

    /// <summary>Overwrites each value with its square root times a scale.</summary>
    public static void ScaledRoots(Span<double> values, double scale)
    {
        if (Simd.IsWide)
        {
            ScaledRoots<WideLanes>(values, scale);
        }
        else
        {
            ScaledRoots<PortableLanes>(values, scale);
        }
    }

    /// <summary>Overwrites each value v with 1 / max(v, least).</summary>
    [MethodImpl(Simd.Hot)]
    public static void Invert(Span<double> values, double least)
    {
        ref double start = ref Simd.Start(values, values.Length);
        int i = 0;
        for (; i <= values.Length - PortableLanes.Count; i += PortableLanes.Count)
        {
            (1.0 / PortableLanes.Max(PortableLanes.Load(ref start, i), least)).Store(ref start, i);
        }

        for (; i < values.Length; i++)
        {
            values[i] = 1 / double.MaxNative(values[i], least);
        }
    }

    /// <summary>Overwrites each value with its logarithm, as <see cref="LaneMath.Log"/> gives it.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Logarithms(Span<double> values)
    {
        ref double start = ref Simd.Start(values, values.Length);
        int i = 0;
        for (; i <= values.Length - PortableLanes.Count; i += PortableLanes.Count)
        {
            LaneMath.Log(PortableLanes.Load(ref start, i)).Store(ref start, i);
        }

        for (; i < values.Length; i++)
        {
            values[i] = Math.Log(values[i]);
        }
    }

    /// <summary>Overwrites each value v with e^(scale × v), as <see cref="LaneMath.Exp"/> gives it, and returns their sum.</summary>
    public static double Exponentiate(Span<double> values, double scale) =>
        Simd.IsWide ? Exponentiate<WideLanes>(values, scale) : Exponentiate<PortableLanes>(values, scale);

    [MethodImpl(Simd.Hot)]
    private static void ScaledRoots<T>(Span<double> values, double scale)
        where T : struct, ILanes<T>
    {
        ref double start = ref Simd.Start(values, values.Length);
        int i = 0;
        for (; i <= values.Length - T.Count; i += T.Count)
        {
            (T.Sqrt(T.Load(ref start, i)) * scale).Store(ref start, i);
        }

        for (; i < values.Length; i++)
        {
            values[i] = Math.Sqrt(values[i]) * scale;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static double Exponentiate<T>(Span<double> values, double scale)
        where T : struct, ILanes<T>
    {
        ref double start = ref Simd.Start(values, values.Length);
        T sums = 0.0;
        int i = 0;
        for (; i <= values.Length - T.Count; i += T.Count)
        {
            T power = LaneMath.Exp(T.Load(ref start, i) * scale);
            power.Store(ref start, i);
            sums += power;
        }

        double sum = sums.Sum();
        for (; i < values.Length; i++)
        {
            values[i] = LaneMath.Exp<T>(values[i] * scale).First;
            sum += values[i];
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private static double Dot<T>(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
        where T : struct, ILanes<T>
    {
        ref double left = ref Simd.Start(a, a.Length);
        ref double right = ref Simd.Start(b, a.Length);
        T even = 0.0;
        T odd = 0.0;
        int i = 0;
        for (; i <= a.Length - 2 * T.Count; i += 2 * T.Count)
        {
            even = T.MultiplyAdd(T.Load(ref left, i), T.Load(ref right, i), even);
            odd = T.MultiplyAdd(T.Load(ref left, i + T.Count), T.Load(ref right, i + T.Count), odd);
        }

        double sum = (even + odd).Sum();
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private static void AddScaled<T>(Span<double> target, double scale, ReadOnlySpan<double> source)
        where T : struct, ILanes<T>
    {
        ref double to = ref Simd.Start(target, target.Length);
        ref double from = ref Simd.Start(source, target.Length);
        int i = 0;
        for (; i <= target.Length - T.Count; i += T.Count)
        {
            T.MultiplyAdd(scale, T.Load(ref from, i), T.Load(ref to, i)).Store(ref to, i);
        }

        for (; i < target.Length; i++)
        {
            target[i] += scale * source[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddProduct<T>(Span<double> target, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
        where T : struct, ILanes<T>
    {
        ref double to = ref Simd.Start(target, target.Length);
        ref double left = ref Simd.Start(a, target.Length);
        ref double right = ref Simd.Start(b, target.Length);
        int i = 0;
        for (; i <= target.Length - T.Count; i += T.Count)
        {
            T.MultiplyAdd(T.Load(ref left, i), T.Load(ref right, i), T.Load(ref to, i)).Store(ref to, i);
        }

        for (; i < target.Length; i++)
        {
            target[i] += a[i] * b[i];
        }
    }
}
