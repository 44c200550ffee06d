using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>A costly correlation as polynomials in u², eight to an octave, each fitted when it is first needed.</summary>
/// <remarks>
/// The leading bits of u² name its piece, so no root or logarithm is taken. Tests hold the error below 1e-11. A piece holds NaN until
/// all of it is written, and two threads that both fit one write the same numbers.
/// </remarks>
internal sealed class TabulatedKernel : ILagKernel
{
    private const int Terms = PiecewiseDistances.Terms;

    /// <summary>Leaves a double's exponent and three of its 52 bits of fraction, which number eight pieces to an octave.</summary>
    private const int PieceShift = 52 - 3;

    /// <summary>The pieces start at u² = 2^−160. The first also serves all below, as 1.</summary>
    private const long FirstPiece = (1023 - 160) << 3;

    /// <summary>The last piece, counted from the first, starts at u² = 2^20. It serves all above, as 0.</summary>
    private const long LastPiece = 180 << 3;

    private readonly Func<double, double> _correlation;
    private readonly AlignedBuffer _table = new((int)(LastPiece + 1) * Terms);

    public TabulatedKernel(Func<double, double> correlation)
    {
        _correlation = correlation;
        _table.Span[0] = 1;
        _table.Span[Terms..^Terms].Fill(double.NaN);
    }

    [MethodImpl(Simd.Hot)]
    public void Add(in Lags lags, in Metric metric, double scale, Span<double> destination)
    {
        ScaledLags scaled = lags.Under(metric, destination.Length);
        int i = Simd.IsWide ? AddVectors(lags, metric, scale, destination) : 0;
        while (i < destination.Length)
        {
            ulong bits = BitConverter.DoubleToUInt64Bits(scaled.SquaredLength(i));
            long piece = Math.Clamp((long)(bits >> PieceShift) - FirstPiece, 0, LastPiece);

            // The remaining bits, under the exponent of 2, lie in [2, 4).
            double t = BitConverter.UInt64BitsToDouble((bits << (64 - PieceShift) >> 12) | (1UL << 62)) - 3;
            double square = t * t;
            ref double c = ref Unsafe.Add(ref _table.Start, (nint)piece * Terms);
            double low = double.MultiplyAddEstimate(Pair(ref c, 2, t), square, Pair(ref c, 0, t));
            double high = double.MultiplyAddEstimate(Pair(ref c, 6, t), square, Pair(ref c, 4, t));
            double value = double.MultiplyAddEstimate(high, square * square, low);
            if (double.IsNaN(value))
            {
                // The piece is not yet fitted, so this lag is tried again.
                Fit(piece);
                continue;
            }

            destination[i] += scale * value;
            i++;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double Pair(ref double coefficients, int first, double t) =>
        double.MultiplyAddEstimate(Unsafe.Add(ref coefficients, first + 1), t, Unsafe.Add(ref coefficients, first));

    /// <summary>Of two lanes' coefficients, c₀ + c₁t, c₂ + c₃t and so on, side by side.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector512<double> Pairs(ref double table, long first, long second, Vector512<double> t)
    {
        Vector512<double> a = Vector512.LoadUnsafe(ref table, (nuint)first);
        Vector512<double> b = Vector512.LoadUnsafe(ref table, (nuint)second);
        return Avx512F.FusedMultiplyAdd(Avx512F.UnpackHigh(a, b), t, Avx512F.UnpackLow(a, b));
    }

    /// <summary>The even quarters of two vectors, plus a multiple of their odd ones.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector512<double> Halve(Vector512<double> a, Vector512<double> b, Vector512<double> power) =>
        Avx512F.FusedMultiplyAdd(Avx512F.Shuffle4x128(a, b, 0b11_01_11_01), power, Avx512F.Shuffle4x128(a, b, 0b10_00_10_00));

    /// <summary>Estrin's scheme, each of whose three steps also does a third of the transposition from pieces to lanes.</summary>
    /// <returns>How many were done.</returns>
    [MethodImpl(Simd.Hot)]
    private int AddVectors(in Lags lags, in Metric metric, double scale, Span<double> destination)
    {
        int length = destination.Length / Terms * Terms;
        ScaledLags scaled = lags.Under(metric, length);
        ref double to = ref Simd.Start(destination, length);
        ref double table = ref _table.Start;
        Span<long> at = stackalloc long[Terms];
        for (nint i = 0; i < length;)
        {
            Vector512<long> bits = Unsafe.BitCast<WideLanes, Vector512<long>>(scaled.SquaredLengths<WideLanes>(i));
            (Vector512.Clamp((bits >>> PieceShift) - Vector512.Create(FirstPiece), default, Vector512.Create(LastPiece)) << 3).CopyTo(at);
            Vector512<double> t = ((bits << (64 - PieceShift) >>> 12) | Vector512.Create(1L << 62)).AsDouble() - Vector512.Create(3.0);
            Vector512<double> square = t * t;
            Vector512<double> value = Halve(
                Halve(
                    Pairs(ref table, at[0], at[1], Avx512F.Shuffle4x128(t, t, 0)),
                    Pairs(ref table, at[2], at[3], Avx512F.Shuffle4x128(t, t, 0b01_01_01_01)),
                    Avx512F.Shuffle4x128(square, square, 0b01_01_00_00)
                ),
                Halve(
                    Pairs(ref table, at[4], at[5], Avx512F.Shuffle4x128(t, t, 0b10_10_10_10)),
                    Pairs(ref table, at[6], at[7], Avx512F.Shuffle4x128(t, t, 0b11_11_11_11)),
                    Avx512F.Shuffle4x128(square, square, 0b11_11_10_10)
                ),
                square * square
            );
            if (Vector512.IsNaN(value) == Vector512<double>.Zero)
            {
                Avx512F
                    .FusedMultiplyAdd(value, Vector512.Create(scale), Vector512.LoadUnsafe(ref to, (nuint)i))
                    .StoreUnsafe(ref to, (nuint)i);
                i += Terms;
                continue;
            }

            foreach (long start in at)
            {
                Fit(start / Terms);
            }
        }

        return length;
    }

    /// <exception cref="ArithmeticException">The correlation is not a number there.</exception>
    private void Fit(long piece)
    {
        static double Start(long piece) => BitConverter.Int64BitsToDouble((FirstPiece + piece) << PieceShift);
        Span<double> own = _table.Span.Slice((int)piece * Terms, Terms);
        Span<double> coefficients = stackalloc double[Terms];
        if (own.Contains(double.NaN))
        {
            PiecewiseDistances.Interpolate(square => _correlation(Math.Sqrt(square)), new(Start(piece), Start(piece + 1)), coefficients);
            for (int k = 0; k < Terms; k++)
            {
                own[k] = double.IsFinite(coefficients[k])
                    ? coefficients[k]
                    : throw new ArithmeticException("A correlation is not a number.");
            }
        }
    }
}
