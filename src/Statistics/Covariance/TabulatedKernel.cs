using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>The Matérn correlation as polynomials in u², eight to an octave, each fitted when it is first needed.</summary>
/// <remarks>
/// The leading bits of u² name its piece, so no root or logarithm is taken. Tests hold the error below 1e-11. A piece holds NaN until
/// all of it is written, and two threads that both fit one write the same numbers. Each lane needs its own piece, so each width of
/// vector has its own way to turn pieces into lanes.
/// </remarks>
internal sealed class TabulatedKernel : ILagKernel
{
    private const int Terms = PiecewiseDistances.Terms;

    /// <summary>Leaves a double's exponent and three of its 52 bits of fraction, which number eight pieces to an octave.</summary>
    private const int PieceShift = 52 - 3;

    /// <summary>The first piece also serves all below it, as 1.</summary>
    private const long FirstPiece = (1023 + MaternPieces.FirstOctave) << 3;

    /// <summary>The last piece, counted from the first, starts at u² = 2^20. It serves all above, as 0.</summary>
    private const long LastPiece = (20 - MaternPieces.FirstOctave) << 3;

    /// <summary>Squared lengths are held between the start of the first piece and that of the last.</summary>
    private static readonly double Least = BitConverter.Int64BitsToDouble(FirstPiece << PieceShift);
    private static readonly double Greatest = BitConverter.Int64BitsToDouble((FirstPiece + LastPiece) << PieceShift);

    private readonly MaternPieces _pieces = new();
    private readonly AlignedBuffer _table = new((int)(LastPiece + 1) * Terms);

    public TabulatedKernel(double nu)
    {
        _table.Span[0] = 1;
        Reshape(nu);
    }

    public ILagKernel Reshape(double shape)
    {
        if (shape != _pieces.Nu)
        {
            _pieces.Set(shape);
            _table.Span[Terms..^Terms].Fill(double.NaN);
        }

        return this;
    }

    public void Add(in Lags lags, in Metric metric, double scale, Span<double> destination)
    {
        if (Simd.IsWide)
        {
            Add512(lags, metric, scale, destination);
        }
        else if (Fma.IsSupported && Avx2.IsSupported && PortableLanes.Count == 4)
        {
            Add256(lags, metric, scale, destination);
        }
        else
        {
            Add128(lags, metric, scale, destination);
        }
    }

    /// <summary>Of one lane's piece, c₀ + c₂t² + c₄t⁴ + c₆t⁶ beside c₁ + c₃t² + c₅t⁴ + c₇t⁶.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector128<double> EvenAndOdd(ref double table, long piece, double square)
    {
        ref double c = ref Unsafe.Add(ref table, (nint)piece);
        var power = Vector128.Create(square);
        Vector128<double> sum = Vector128.MultiplyAddEstimate(Vector128.LoadUnsafe(ref c, 6), power, Vector128.LoadUnsafe(ref c, 4));
        sum = Vector128.MultiplyAddEstimate(sum, power, Vector128.LoadUnsafe(ref c, 2));
        return Vector128.MultiplyAddEstimate(sum, power, Vector128.LoadUnsafe(ref c));
    }

    /// <summary>Of one lane's piece, c₀ + c₄t⁴, c₁ + c₅t⁴, c₂ + c₆t⁴ and c₃ + c₇t⁴.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector256<double> Quarters(ref double table, long piece, ref double fourth) =>
        Fma.MultiplyAdd(
            Vector256.LoadUnsafe(ref Unsafe.Add(ref table, (nint)piece), 4),
            Vector256.Create(fourth),
            Vector256.LoadUnsafe(ref table, (nuint)piece)
        );

    /// <summary>From two lanes' <see cref="Quarters"/>, the even and odd terms of one and then of the other.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector256<double> EvenAndOdd(Vector256<double> first, Vector256<double> second, Vector256<double> squares) =>
        Fma.MultiplyAdd(Avx.Permute2x128(first, second, 0x31), squares, Avx.Permute2x128(first, second, 0x20));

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

    /// <summary>Where each lane's piece starts in the table, and the lane's coordinate in it, from −1 to 1.</summary>
    [MethodImpl(Simd.Inline)]
    private static (Vector<long> Starts, Vector<double> T) Locate(PortableLanes squaredLengths)
    {
        // A comparison gives even NaN a piece, on any processor.
        PortableLanes held = PortableLanes.Max(PortableLanes.IfLess(squaredLengths, Greatest, squaredLengths, Greatest), Least);
        Vector<long> bits = Unsafe.BitCast<PortableLanes, Vector<long>>(held);

        // The remaining bits, under the exponent of 2, lie in [2, 4).
        Vector<double> t = ((bits << (64 - PieceShift) >>> 12) | Vector.Create(1L << 62)).As<long, double>() - Vector.Create(3.0);
        return (((bits >>> PieceShift) - Vector.Create(FirstPiece)) << 3, t);
    }

    /// <summary>Each two lanes take their even and odd terms in vectors of two, which are then transposed.</summary>
    [MethodImpl(Simd.Hot)]
    private void Add128(in Lags lags, in Metric metric, double scale, Span<double> destination)
    {
        int length = Simd.Pad(destination.Length);
        ScaledLags scaled = lags.Under(metric, length);
        ref double to = ref Simd.Start(destination, length);
        ref double table = ref _table.Start;
        for (nint i = 0; i < length; i += PortableLanes.Count)
        {
            (Vector<long> starts, Vector<double> t) = Locate(scaled.SquaredLengths<PortableLanes>(i));
            for (int lane = 0; lane < PortableLanes.Count;)
            {
                var pair = Vector128.Create(t[lane], t[lane + 1]);
                Vector128<double> square = pair * pair;
                Vector128<double> a = EvenAndOdd(ref table, starts[lane], square[0]);
                Vector128<double> b = EvenAndOdd(ref table, starts[lane + 1], square[1]);
                Vector128<double> value = Vector128.MultiplyAddEstimate(Vector128.Create(a[1], b[1]), pair, Vector128.Create(a[0], b[0]));
                if (!Vector128.EqualsAll(Vector128.IsNaN(value).AsInt64(), Vector128<long>.Zero))
                {
                    Fit([starts[lane], starts[lane + 1]]);
                    continue;
                }

                ref double place = ref Unsafe.Add(ref to, i + lane);
                Vector128.MultiplyAddEstimate(value, Vector128.Create(scale), Vector128.LoadUnsafe(ref place)).StoreUnsafe(ref place);
                lane += 2;
            }
        }
    }

    /// <summary>Estrin's scheme. A first pass locates some lags, so that the second finds their pieces and powers by loads alone.</summary>
    [MethodImpl(Simd.Hot)]
    private void Add256(in Lags lags, in Metric metric, double scale, Span<double> destination)
    {
        const int Run = 128;
        int length = Simd.Pad(destination.Length);
        ScaledLags scaled = lags.Under(metric, length);
        ref double to = ref Simd.Start(destination, length);
        ref double table = ref _table.Start;
        Span<long> starts = stackalloc long[Run];
        Span<double> powers = stackalloc double[2 * Run];
        for (nint first = 0; first < length; first += Run)
        {
            nint count = Math.Min(Run, length - first);
            for (nint i = 0; i < count; i += 4)
            {
                (Vector<long> at, Vector<double> t) = Locate(scaled.SquaredLengths<PortableLanes>(first + i));
                at.StoreUnsafe(ref starts[0], (nuint)i);
                t.StoreUnsafe(ref powers[0], (nuint)i);
                (t * t * (t * t)).StoreUnsafe(ref powers[Run], (nuint)i);
            }

            for (nint i = 0; i < count;)
            {
                ref long at = ref Unsafe.Add(ref starts[0], i);
                ref double fourth = ref Unsafe.Add(ref powers[Run], i);
                Vector256<double> a = Quarters(ref table, at, ref fourth);
                Vector256<double> b = Quarters(ref table, Unsafe.Add(ref at, 1), ref Unsafe.Add(ref fourth, 1));
                Vector256<double> c = Quarters(ref table, Unsafe.Add(ref at, 2), ref Unsafe.Add(ref fourth, 2));
                Vector256<double> d = Quarters(ref table, Unsafe.Add(ref at, 3), ref Unsafe.Add(ref fourth, 3));
                Vector256<double> t = Vector256.LoadUnsafe(ref powers[0], (nuint)i);
                Vector256<double> square = t * t;

                Vector256<double> ac = EvenAndOdd(a, c, Avx.UnpackLow(square, square));
                Vector256<double> bd = EvenAndOdd(b, d, Avx.UnpackHigh(square, square));
                Vector256<double> value = Fma.MultiplyAdd(Avx.UnpackHigh(ac, bd), t, Avx.UnpackLow(ac, bd));
                if (Avx.MoveMask(Avx.CompareUnordered(value, value)) != 0)
                {
                    Fit(starts[(int)i..(int)count]);
                    continue;
                }

                ref double place = ref Unsafe.Add(ref to, first + i);
                Fma.MultiplyAdd(value, Vector256.Create(scale), Vector256.LoadUnsafe(ref place)).StoreUnsafe(ref place);
                i += 4;
            }
        }
    }

    /// <summary>Estrin's scheme, each of whose three steps also does a third of the transposition from pieces to lanes.</summary>
    [MethodImpl(Simd.Hot)]
    private void Add512(in Lags lags, in Metric metric, double scale, Span<double> destination)
    {
        int length = Simd.Pad(destination.Length);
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

            Fit(at);
        }
    }

    /// <summary>Fits those of some pieces that are not yet fitted. Each is given by its start in the table.</summary>
    /// <exception cref="ArithmeticException">The correlation is not a number there.</exception>
    [MethodImpl(Simd.Hot)]
    private void Fit(ReadOnlySpan<long> starts)
    {
        foreach (long start in starts)
        {
            Span<double> own = _table.Span.Slice((int)start, Terms);
            if (double.IsNaN(own[0] + own[^1]))
            {
                (int octave, int eighth) = Math.DivRem((int)start / Terms, MaternPieces.PiecesPerOctave);
                _pieces.Write(MaternPieces.FirstOctave + octave, eighth, own);
                if (double.IsNaN(own[0] + own[^1]))
                {
                    throw new ArithmeticException("A correlation is not a number.");
                }
            }
        }
    }
}
