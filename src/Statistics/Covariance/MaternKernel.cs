using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>The Matérn correlation as a table of polynomials in log h, rebuilt for each (φ, ν) without a Bessel function.</summary>
/// <remarks>
/// The Matérn is a mixture of Gaussians: ρ(h) = ∫ s^ν e^(−s) exp(−φ²h² / 4s) d(log s) / Γ(ν). The trapezoid rule on a fixed
/// lattice of a = φ² / 4s converges geometrically, and gives ρ(h) = Σ w_j(φ, ν) exp(−a_j h²). Each Gaussian's polynomials
/// are found once, so a table costs one product of a matrix and a vector. Tests hold the error below 1e-10.
/// </remarks>
internal sealed class MaternKernel : ICorrelationKernel
{
    private const int Terms = PiecewiseDistances.Terms;

    /// <summary>exp(−a h²) counts as zero once a h² passes this.</summary>
    private const double Negligible = 32;

    private readonly PiecewiseDistances _distances;
    private readonly double _step;

    /// <summary>log(1 / 4a_j), falling with j.</summary>
    private readonly AlignedBuffer _logScales;

    /// <summary>For each piece, the coefficients of each Gaussian that is not negligible there.</summary>
    private readonly AlignedBuffer[] _gaussians;
    private readonly AlignedBuffer _weights;
    private readonly AlignedBuffer _table;
    private double _scale;

    public MaternKernel(IReadOnlyList<double[]> distances, double leastPhi, double greatestNu)
    {
        // A smoother Matérn is a narrower mixture, and a steeper function of log h.
        _step = Math.Min(0.3, 0.6 / Math.Sqrt(greatestNu + 2));
        _distances = new PiecewiseDistances(distances, greatestNu <= 2.5 ? 0.2 : 0.1);

        // The weights s^ν e^(−s) are negligible beyond this s, which at the least φ gives the lattice its least a.
        double greatestS = Negligible + 3 * greatestNu;
        double logFirst = _step * Math.Floor((2 * Math.Log(leastPhi / 2) - Math.Log(greatestS)) / _step);
        _gaussians = [.. _distances.Pieces.Select(piece => Tabulate(piece, logFirst))];
        int count = _gaussians.Select(piece => piece.Length / Terms).DefaultIfEmpty().Max();
        _logScales = AlignedBuffer.Of([.. Enumerable.Range(0, count).Select(j => -Math.Log(4) - logFirst - j * _step)]);
        _weights = new AlignedBuffer(count);
        _table = new AlignedBuffer(_gaussians.Length * Terms);
    }

    public void Set(double phi, double shape, double scale)
    {
        _scale = scale;
        double logFactor = Math.Log(_step * scale) - SpecialFunctions.GammaLn(shape);
        if (Simd.IsWide)
        {
            Mix<WideLanes>(2 * Math.Log(phi), shape, logFactor);
        }
        else
        {
            Mix<PortableLanes>(2 * Math.Log(phi), shape, logFactor);
        }
    }

    public void Fill(int block, Span<double> destination) => _distances.Evaluate(block, _table, _scale, destination);

    private AlignedBuffer Tabulate(Interval piece, double logFirst)
    {
        // The count is padded for the four running sums of Mix.
        int count = Simd.Pad(Math.Max(0, (int)Math.Ceiling((Math.Log(Negligible) - 2 * piece.Low - logFirst) / _step)), 4);
        var coefficients = new AlignedBuffer(count * Terms);
        for (int j = 0; j < count; j++)
        {
            double logRate = logFirst + j * _step;
            PiecewiseDistances.Interpolate(logH => Math.Exp(-Math.Exp(logRate + 2 * logH)), piece, coefficients.Span[(j * Terms)..]);
        }

        return coefficients;
    }

    [MethodImpl(Simd.Hot)]
    private void Mix<T>(double logPhiSquared, double nu, double logFactor)
        where T : struct, ILanes<T>
    {
        ref double weights = ref _weights.Start;
        for (int j = 0; j < _weights.Length; j += T.Count)
        {
            T logS = T.Load(ref _logScales.Start, j) + logPhiSquared;
            LaneMath.Exp(T.MultiplyAdd(logS, nu, logFactor) - LaneMath.Exp(logS)).Store(ref weights, j);
        }

        for (int piece = 0; piece < _gaussians.Length; piece++)
        {
            ref double gaussians = ref _gaussians[piece].Start;
            int count = _gaussians[piece].Length / Terms;
            for (int term = 0; term < Terms; term += T.Count)
            {
                // Four running sums keep each multiplication from waiting for the one before.
                T a = 0.0;
                T b = 0.0;
                T c = 0.0;
                T d = 0.0;
                for (nint j = 0; j < count; j += 4)
                {
                    a = T.MultiplyAdd(Unsafe.Add(ref weights, j), T.Load(ref gaussians, j * Terms + term), a);
                    b = T.MultiplyAdd(Unsafe.Add(ref weights, j + 1), T.Load(ref gaussians, (j + 1) * Terms + term), b);
                    c = T.MultiplyAdd(Unsafe.Add(ref weights, j + 2), T.Load(ref gaussians, (j + 2) * Terms + term), c);
                    d = T.MultiplyAdd(Unsafe.Add(ref weights, j + 3), T.Load(ref gaussians, (j + 3) * Terms + term), d);
                }

                (a + b + (c + d)).Store(ref _table.Start, piece * Terms + term);
            }
        }
    }
}
