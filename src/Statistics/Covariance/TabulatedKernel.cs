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
    private const int Terms = PiecewiseDistances.Terms,
        PieceShift = 52 - 3;

    /// <summary>The pieces cover u² from 2^−160 to 2^20. The first also serves all below, as 1, and the last all above, as 0.</summary>
    private const long FirstPiece = (1023 - 160) << 3,
        LastPiece = 180 << 3;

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
        ReadOnlySpan<double> x = lags.X[..destination.Length],
            y = lags.Y[..destination.Length];
        (Metric map, double x0, double y0) = (metric, lags.Origin.X, lags.Origin.Y);
        for (int i = Simd.IsWide ? AddVectors(lags, metric, scale, destination) : 0; i < destination.Length; i++)
        {
            (double along, double across) = map.Apply(new(x[i] - x0, y[i] - y0));
            ulong bits = BitConverter.DoubleToUInt64Bits(along * along + across * across);
            long piece = Math.Clamp((long)(bits >> PieceShift) - FirstPiece, 0, LastPiece);

            // The remaining bits, under the exponent of 2, lie in [2, 4).
            double t = BitConverter.UInt64BitsToDouble((bits << (64 - PieceShift) >> 12) | (1UL << 62)) - 3,
                square = t * t;
            ref double c = ref Unsafe.Add(ref _table.Start, (nint)piece * Terms);
            double low = double.MultiplyAddEstimate(Pair(ref c, 2, t), square, Pair(ref c, 0, t)),
                high = double.MultiplyAddEstimate(Pair(ref c, 6, t), square, Pair(ref c, 4, t)),
                value = double.MultiplyAddEstimate(high, square * square, low);
            if (double.IsNaN(value))
            {
                Fit(piece);
                i--;
                continue;
            }

            destination[i] += scale * value;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double Pair(ref double coefficients, int first, double t) =>
        double.MultiplyAddEstimate(Unsafe.Add(ref coefficients, first + 1), t, Unsafe.Add(ref coefficients, first));

    /// <summary>Of two lanes' coefficients, c₀ + c₁t, c₂ + c₃t and so on, side by side.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector512<double> Pairs(ref double table, long first, long second, Vector512<double> t)
    {
        Vector512<double> a = Vector512.LoadUnsafe(ref table, (nuint)first),
            b = Vector512.LoadUnsafe(ref table, (nuint)second);
        return Avx512F.FusedMultiplyAdd(Avx512F.UnpackHigh(a, b), t, Avx512F.UnpackLow(a, b));
    }

    /// <summary>The even quarters of two vectors, plus a multiple of their odd ones.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector512<double> Halve(Vector512<double> a, Vector512<double> b, Vector512<double> power) =>
        Avx512F.FusedMultiplyAdd(Avx512F.Shuffle4x128(a, b, 0b11_01_11_01), power, Avx512F.Shuffle4x128(a, b, 0b10_00_10_00));

    /// <summary>Estrin's scheme, each of whose three steps also does a third of the transposition from pieces to lanes.</summary>
    /// <returns>How many were done.</returns>
    [MethodImpl(Simd.Hot)]
    private int AddVectors(in Lags lags, Metric metric, double scale, Span<double> destination)
    {
        int length = destination.Length / Terms * Terms;
        ref double x = ref Simd.Start(lags.X, length),
            y = ref Simd.Start(lags.Y, length),
            to = ref Simd.Start(destination, length),
            table = ref _table.Start;
        (WideLanes x0, WideLanes y0) = (lags.Origin.X, lags.Origin.Y);
        Span<long> at = stackalloc long[Terms];
        for (nint i = 0; i < length;)
        {
            Vector512<long> bits = Unsafe.BitCast<WideLanes, Vector512<long>>(
                metric.SquaredLength(WideLanes.Load(ref x, i) - x0, WideLanes.Load(ref y, i) - y0)
            );
            (Vector512.Clamp((bits >>> PieceShift) - Vector512.Create(FirstPiece), default, Vector512.Create(LastPiece)) << 3).CopyTo(at);
            Vector512<double> t = ((bits << (64 - PieceShift) >>> 12) | Vector512.Create(1L << 62)).AsDouble() - Vector512.Create(3.0),
                square = t * t;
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
        Span<double> own = _table.Span.Slice((int)piece * Terms, Terms),
            coefficients = stackalloc double[Terms];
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
