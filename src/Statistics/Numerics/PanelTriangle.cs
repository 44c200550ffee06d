using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Numerics;

/// <summary>The products and solutions of one vector with the factor L of a <see cref="PanelCholesky"/>.</summary>
/// <remarks>A vector has <see cref="PaddedLength"/> entries, which beyond the matrix's order must be zero, and stay so.</remarks>
internal static class PanelTriangle
{
    private const int Lanes = 4;

    public static int PaddedLength(int order) => Simd.Pad(order, Width);

    /// <summary>product = L x.</summary>
    [MethodImpl(Simd.Hot)]
    public static void MultiplyLower(PanelCholesky factor, ReadOnlySpan<double> x, Span<double> product)
    {
        for (int first = 0; first < factor.Order; first += Width)
        {
            Span<double> panel = factor.Storage[factor.IndexOf(0, first)..];
            int columns = Math.Min(Width, factor.Order - first);
            Span<double> own = product.Slice(first, Width);
            Combine(panel, x[..first], own);
            own[columns..].Clear();
            for (int i = 0; i < columns; i++)
            {
                for (int j = i; j < columns; j++)
                {
                    own[j] += panel[(first + i) * Width + j] * x[first + i];
                }
            }
        }
    }

    /// <summary>product = Lᵀx.</summary>
    [MethodImpl(Simd.Hot)]
    public static void MultiplyUpper(PanelCholesky factor, ReadOnlySpan<double> x, Span<double> product)
    {
        product.Clear();
        for (int first = 0; first < factor.Order; first += Width)
        {
            Span<double> panel = factor.Storage[factor.IndexOf(0, first)..];
            int columns = Math.Min(Width, factor.Order - first);
            AddRowProducts(panel, x.Slice(first, Width), 1, product[..first]);
            for (int i = 0; i < columns; i++)
            {
                for (int j = i; j < columns; j++)
                {
                    product[first + i] += panel[(first + i) * Width + j] * x[first + j];
                }
            }
        }
    }

    /// <summary>Overwrites x with (LLᵀ)⁻¹x.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Solve(PanelCholesky factor, Span<double> x)
    {
        Span<double> known = stackalloc double[Width];
        for (int first = 0; first < factor.Order; first += Width)
        {
            Span<double> panel = factor.Storage[factor.IndexOf(0, first)..];
            int columns = Math.Min(Width, factor.Order - first);
            Combine(panel, x[..first], known);
            for (int i = 0; i < columns; i++)
            {
                Span<double> row = panel.Slice((first + i) * Width, columns);
                double value = (x[first + i] - known[i]) / row[i];
                x[first + i] = value;
                for (int j = i + 1; j < row.Length; j++)
                {
                    known[j] += row[j] * value;
                }
            }
        }

        for (int first = (factor.Order - 1) / Width * Width; first >= 0; first -= Width)
        {
            Span<double> panel = factor.Storage[factor.IndexOf(0, first)..];
            Span<double> own = x.Slice(first, Math.Min(Width, factor.Order - first));
            for (int i = own.Length - 1; i >= 0; i--)
            {
                Span<double> row = panel.Slice((first + i) * Width, own.Length);
                double value = own[i];
                for (int j = row.Length - 1; j > i; j--)
                {
                    value -= row[j] * own[j];
                }

                own[i] = value / row[i];
            }

            AddRowProducts(panel, x.Slice(first, Width), -1, x[..first]);
        }
    }

    /// <summary>The sum of a panel's leading rows, each times its weight.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Combine(ReadOnlySpan<double> panel, ReadOnlySpan<double> weights, Span<double> sum)
    {
        sum.Clear();
        PanelRows.AddCombination(weights, panel, sum);
    }

    /// <summary>Adds to each sum a multiple of the product of its row of the panel with x.</summary>
    [MethodImpl(Simd.Inline)]
    private static void AddRowProducts(ReadOnlySpan<double> panel, ReadOnlySpan<double> x, double scale, Span<double> sums)
    {
        ref double rows = ref Simd.Start(panel, sums.Length * Width);
        ref double values = ref Simd.Start(x, Width);
        for (int i = 0; i < sums.Length; i++)
        {
            Vector256<double> even = default;
            Vector256<double> odd = default;
            for (nuint j = 0, at = (nuint)i * Width; j < Width; j += 2 * Lanes)
            {
                even += Vector256.LoadUnsafe(ref rows, at + j) * Vector256.LoadUnsafe(ref values, j);
                odd += Vector256.LoadUnsafe(ref rows, at + j + Lanes) * Vector256.LoadUnsafe(ref values, j + Lanes);
            }

            sums[i] += scale * Vector256.Sum(even + odd);
        }
    }
}
