using System.Runtime.CompilerServices;

namespace ActorGeo.Statistics.Numerics;

/// <summary>The register-blocked steps of forward substitution on a panel: rows of <see cref="Width"/> doubles, four at a time.</summary>
/// <remarks>
/// <c>lower</c> points at L(row, 0); L(row + r, k) lies k rows and r places further on. Twelve accumulators, three operands
/// and one broadcast fill the sixteen registers of AVX2.
/// </remarks>
internal static class PanelKernels
{
    public const int Width = 24;
    public const int Block = 4;

    /// <summary>From four rows of the panel, subtracts L(row + r, k) times row k, for every k below <paramref name="depth"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Update<T>(ref double lower, ref double panel, int row, int depth)
        where T : struct, ILanes<T>
    {
        for (int strip = 0; strip < Width; strip += 3 * T.Count)
        {
            T a0 = 0.0,
                a1 = 0.0,
                a2 = 0.0,
                b0 = 0.0,
                b1 = 0.0,
                b2 = 0.0;
            T c0 = 0.0,
                c1 = 0.0,
                c2 = 0.0,
                d0 = 0.0,
                d1 = 0.0,
                d2 = 0.0;
            ref double solved = ref Unsafe.Add(ref panel, strip);
            ref double factor = ref lower;
            for (int k = 0; k < depth; k++)
            {
                T x0 = T.Load(ref solved, 0),
                    x1 = T.Load(ref solved, T.Count),
                    x2 = T.Load(ref solved, 2 * T.Count);
                T l = factor;
                (a0, a1, a2) = (T.MultiplyAdd(l, x0, a0), T.MultiplyAdd(l, x1, a1), T.MultiplyAdd(l, x2, a2));
                l = Unsafe.Add(ref factor, 1);
                (b0, b1, b2) = (T.MultiplyAdd(l, x0, b0), T.MultiplyAdd(l, x1, b1), T.MultiplyAdd(l, x2, b2));
                l = Unsafe.Add(ref factor, 2);
                (c0, c1, c2) = (T.MultiplyAdd(l, x0, c0), T.MultiplyAdd(l, x1, c1), T.MultiplyAdd(l, x2, c2));
                l = Unsafe.Add(ref factor, 3);
                (d0, d1, d2) = (T.MultiplyAdd(l, x0, d0), T.MultiplyAdd(l, x1, d1), T.MultiplyAdd(l, x2, d2));
                solved = ref Unsafe.Add(ref solved, Width);
                factor = ref Unsafe.Add(ref factor, Width);
            }

            ref double target = ref Unsafe.Add(ref panel, row * Width + strip);
            Subtract(ref target, a0, a1, a2);
            Subtract(ref Unsafe.Add(ref target, Width), b0, b1, b2);
            Subtract(ref Unsafe.Add(ref target, 2 * Width), c0, c1, c2);
            Subtract(ref Unsafe.Add(ref target, 3 * Width), d0, d1, d2);
        }
    }

    /// <summary>Solves four updated rows against their diagonal block of L.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Substitute<T>(ref DiagonalBlock block, ref double rows)
        where T : struct, ILanes<T>
    {
        for (int i = 0; i < Width; i += T.Count)
        {
            T a = T.Load(ref rows, i) * block.Inverse0;
            T b = T.MultiplyAdd(block.Minus10, a, T.Load(ref rows, Width + i)) * block.Inverse1;
            T c = T.MultiplyAdd(block.Minus21, b, T.MultiplyAdd(block.Minus20, a, T.Load(ref rows, 2 * Width + i))) * block.Inverse2;
            T d = T.MultiplyAdd(block.Minus31, b, T.MultiplyAdd(block.Minus30, a, T.Load(ref rows, 3 * Width + i)));
            a.Store(ref rows, i);
            b.Store(ref rows, Width + i);
            c.Store(ref rows, 2 * Width + i);
            (T.MultiplyAdd(block.Minus32, c, d) * block.Inverse3).Store(ref rows, 3 * Width + i);
        }
    }

    /// <summary>The sum of squares of each column, over the first <paramref name="depth"/> rows.</summary>
    [MethodImpl(Simd.Inline)]
    public static void SumSquares<T>(ref double panel, int depth, ref double sums)
        where T : struct, ILanes<T>
    {
        for (int strip = 0; strip < Width; strip += 3 * T.Count)
        {
            T s0 = 0.0,
                s1 = 0.0,
                s2 = 0.0;
            for (int at = strip; at < depth * Width; at += Width)
            {
                T x0 = T.Load(ref panel, at),
                    x1 = T.Load(ref panel, at + T.Count),
                    x2 = T.Load(ref panel, at + 2 * T.Count);
                (s0, s1, s2) = (T.MultiplyAdd(x0, x0, s0), T.MultiplyAdd(x1, x1, s1), T.MultiplyAdd(x2, x2, s2));
            }

            s0.Store(ref sums, strip);
            s1.Store(ref sums, strip + T.Count);
            s2.Store(ref sums, strip + 2 * T.Count);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Subtract<T>(ref double row, T first, T second, T third)
        where T : struct, ILanes<T>
    {
        (T.Load(ref row, 0) - first).Store(ref row, 0);
        (T.Load(ref row, T.Count) - second).Store(ref row, T.Count);
        (T.Load(ref row, 2 * T.Count) - third).Store(ref row, 2 * T.Count);
    }

    /// <summary>A 4 × 4 diagonal block of L: the reciprocals of its diagonal, and its other entries negated.</summary>
    internal struct DiagonalBlock
    {
        public double Inverse0,
            Inverse1,
            Inverse2,
            Inverse3,
            Minus10,
            Minus20,
            Minus21,
            Minus30,
            Minus31,
            Minus32;

        /// <summary>Factorises the block whose first entry is <paramref name="a"/>, and returns its least pivot.</summary>
        [MethodImpl(Simd.Inline)]
        public double Factorise(ref double a)
        {
            double p0 = a;
            Inverse0 = 1 / Math.Sqrt(p0);
            Minus10 = -Unsafe.Add(ref a, 1) * Inverse0;
            Minus20 = -Unsafe.Add(ref a, 2) * Inverse0;
            Minus30 = -Unsafe.Add(ref a, 3) * Inverse0;
            double p1 = Unsafe.Add(ref a, Width + 1) - Minus10 * Minus10;
            Inverse1 = 1 / Math.Sqrt(p1);
            Minus21 = (Minus20 * Minus10 - Unsafe.Add(ref a, Width + 2)) * Inverse1;
            Minus31 = (Minus30 * Minus10 - Unsafe.Add(ref a, Width + 3)) * Inverse1;
            double p2 = Unsafe.Add(ref a, 2 * Width + 2) - Minus20 * Minus20 - Minus21 * Minus21;
            Inverse2 = 1 / Math.Sqrt(p2);
            Minus32 = (Minus30 * Minus20 + Minus31 * Minus21 - Unsafe.Add(ref a, 2 * Width + 3)) * Inverse2;
            double p3 = Unsafe.Add(ref a, 3 * Width + 3) - Minus30 * Minus30 - Minus31 * Minus31 - Minus32 * Minus32;
            Inverse3 = 1 / Math.Sqrt(p3);
            return Math.Min(Math.Min(p0, p1), Math.Min(p2, p3));
        }
    }
}
