using System.Runtime.CompilerServices;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Numerics;

/// <summary>Weighted sums of a panel's rows, each of <see cref="Width"/> doubles.</summary>
internal static class PanelRows
{
    /// <summary>panel += sign × X B, for the columns of X and a panel B with a row for each of them.</summary>
    public static void AddProducts(double[][] columns, double sign, double[] coefficients, double[] panel)
    {
        double[] row = new double[columns.Length];
        for (int i = 0; i < panel.Length / PanelKernels.Width; i++)
        {
            for (int k = 0; k < row.Length; k++)
            {
                row[k] = sign * columns[k][i];
            }

            AddCombination(row, coefficients, panel.AsSpan(i * PanelKernels.Width));
        }
    }

    /// <summary>target += Σ weights[k] × row k.</summary>
    public static void AddCombination(ReadOnlySpan<double> weights, ReadOnlySpan<double> panel, Span<double> target)
    {
        if (Simd.IsWide)
        {
            AddCombination<WideLanes>(weights, panel, target);
        }
        else
        {
            AddCombination<PortableLanes>(weights, panel, target);
        }
    }

    /// <summary>target += Σ weights[k] × row rows[k].</summary>
    public static void AddCombination(ReadOnlySpan<int> rows, ReadOnlySpan<float> weights, ReadOnlySpan<double> panel, Span<double> target)
    {
        if (Simd.IsWide)
        {
            AddCombination<WideLanes>(rows, weights, panel, target);
        }
        else
        {
            AddCombination<PortableLanes>(rows, weights, panel, target);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddCombination<T>(ReadOnlySpan<double> weights, ReadOnlySpan<double> panel, Span<double> target)
        where T : struct, ILanes<T>
    {
        ref double rows = ref Simd.Start(panel, weights.Length * Width);
        ref double to = ref Simd.Start(target, Width);
        for (int strip = 0; strip < Width; strip += 3 * T.Count)
        {
            (T a, T b, T c) = (0.0, 0.0, 0.0);
            for (int k = 0; k < weights.Length; k++)
            {
                Accumulate(weights[k], ref Unsafe.Add(ref rows, k * Width + strip), ref a, ref b, ref c);
            }

            AddTo(ref Unsafe.Add(ref to, strip), a, b, c);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddCombination<T>(
        ReadOnlySpan<int> rows,
        ReadOnlySpan<float> weights,
        ReadOnlySpan<double> panel,
        Span<double> target
    )
        where T : struct, ILanes<T>
    {
        ref double to = ref Simd.Start(target, Width);
        for (int strip = 0; strip < Width; strip += 3 * T.Count)
        {
            (T a, T b, T c) = (0.0, 0.0, 0.0);
            for (int k = 0; k < rows.Length; k++)
            {
                Accumulate(weights[k], ref Unsafe.Add(ref Simd.Start(panel[(rows[k] * Width)..], Width), strip), ref a, ref b, ref c);
            }

            AddTo(ref Unsafe.Add(ref to, strip), a, b, c);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Accumulate<T>(double weight, ref double row, ref T a, ref T b, ref T c)
        where T : struct, ILanes<T>
    {
        a = T.MultiplyAdd(weight, T.Load(ref row, 0), a);
        b = T.MultiplyAdd(weight, T.Load(ref row, T.Count), b);
        c = T.MultiplyAdd(weight, T.Load(ref row, 2 * T.Count), c);
    }

    [MethodImpl(Simd.Inline)]
    private static void AddTo<T>(ref double row, T a, T b, T c)
        where T : struct, ILanes<T>
    {
        Accumulate(1, ref row, ref a, ref b, ref c);
        a.Store(ref row, 0);
        b.Store(ref row, T.Count);
        c.Store(ref row, 2 * T.Count);
    }
}
