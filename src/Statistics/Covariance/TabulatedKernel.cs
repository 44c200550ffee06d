using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>A costly correlation as polynomials in u², eight to an octave, each fitted when it is first needed.</summary>
/// <remarks>The leading bits of u² name its piece, so no root or logarithm is taken. Tests hold the error below 1e-11.</remarks>
internal sealed class TabulatedKernel(Func<double, double> correlation) : ILagKernel
{
    private const int PieceShift = 52 - 3;

    /// <summary>The pieces cover u² from 2^−160, below which a lag counts as zero, to 2^20, beyond which the correlation does.</summary>
    private const long FirstPiece = (1023 - 160) << 3,
        Pieces = 180 << 3;

    private readonly double[]?[] _pieces = new double[]?[Pieces];

    [MethodImpl(Simd.Hot)]
    public void Add(in Lags lags, in Metric metric, double scale, Span<double> destination)
    {
        ReadOnlySpan<double> x = lags.X[..destination.Length],
            y = lags.Y[..destination.Length];
        (double[]?[] pieces, Metric map, double x0, double y0) = (_pieces, metric, lags.Origin.X, lags.Origin.Y);
        for (int i = 0; i < destination.Length; i++)
        {
            (double along, double across) = map.Apply(new(x[i] - x0, y[i] - y0));
            long bits = BitConverter.DoubleToInt64Bits(along * along + across * across),
                piece = (bits >> PieceShift) - FirstPiece;
            if ((ulong)piece >= Pieces)
            {
                destination[i] += piece < 0 ? scale : 0;
                continue;
            }

            // The remaining bits, under the exponent of 2, lie in [2, 4).
            double t = BitConverter.Int64BitsToDouble((long)((ulong)bits << (64 - PieceShift) >> 12) | (1L << 62)) - 3,
                square = t * t;
            ref double c = ref MemoryMarshal.GetArrayDataReference(pieces[piece] ?? Fit(piece));
            double low = double.MultiplyAddEstimate(Pair(ref c, 2, t), square, Pair(ref c, 0, t)),
                high = double.MultiplyAddEstimate(Pair(ref c, 6, t), square, Pair(ref c, 4, t));
            destination[i] += scale * double.MultiplyAddEstimate(high, square * square, low);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static double Pair(ref double coefficients, int first, double t) =>
        double.MultiplyAddEstimate(Unsafe.Add(ref coefficients, first + 1), t, Unsafe.Add(ref coefficients, first));

    /// <summary>Two threads may both fit a piece; they get the same one.</summary>
    private double[] Fit(long piece)
    {
        static double Start(long piece) => BitConverter.Int64BitsToDouble((FirstPiece + piece) << PieceShift);
        double[] coefficients = new double[PiecewiseDistances.Terms];
        PiecewiseDistances.Interpolate(square => correlation(Math.Sqrt(square)), new(Start(piece), Start(piece + 1)), coefficients);
        Volatile.Write(ref _pieces[piece], coefficients);
        return coefficients;
    }
}
