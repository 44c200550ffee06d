using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>The polynomial in u² that gives the Matérn correlation on any eighth of an octave, without a Bessel function.</summary>
/// <remarks>
/// As in <see cref="MaternKernel"/>, ρ(u) = Σ wⱼ exp(−u² / 4sⱼ), with wⱼ = h sⱼ^ν e^(−sⱼ) / Γ(ν) on a lattice of step h in log s. The
/// lattice sⱼ = 2^(j/6) repeats with each octave of u², so one small table of Gaussians serves every piece and every ν.
/// </remarks>
internal sealed class MaternPieces
{
    public const int PiecesPerOctave = 8;

    /// <summary>The least octave of u² that has pieces.</summary>
    public const int FirstOctave = -160;

    private const int Terms = PiecewiseDistances.Terms;
    private const int StepsPerOctave = 6;

    /// <summary>The Gaussians are exp(−2^(i/6) m), for m from 1 to 2. From this i down, they are 1 to within 1e-13.</summary>
    private const int FlattestGaussian = -270;

    /// <summary>Beyond this i, they are 0 to within 1e-17.</summary>
    private const int SteepestGaussian = 32;

    /// <summary>Beyond this j, s is above 100, and the weights are negligible for every ν up to 20.</summary>
    private const int LastWeight = 40;

    private const int FirstWeight = StepsPerOctave * (FirstOctave - 2) - SteepestGaussian;

    /// <summary>For each eighth of an octave, each Gaussian's coefficients.</summary>
    private static readonly AlignedBuffer[] Gaussians = [.. Enumerable.Range(0, PiecesPerOctave).Select(Tabulate)];

    /// <summary>From <see cref="LastWeight"/> down.</summary>
    private readonly AlignedBuffer _weights = new(LastWeight - FirstWeight + 1);

    /// <summary>A rougher Matérn is a wider mixture, for which every other point of the lattice is enough.</summary>
    private int _stride;

    public double Nu { get; private set; }

    [MethodImpl(Simd.Hot)]
    public void Set(double nu)
    {
        Nu = nu;
        _stride = nu <= 3 ? 2 : 1;
        double step = _stride * Constants.Ln2 / StepsPerOctave;
        double logFactor = Math.Log(step) - SpecialFunctions.GammaLn(nu);
        Span<double> weights = _weights.Span[..Simd.Pad((LastWeight - FirstWeight) / _stride + 1)];
        for (int k = 0; k < weights.Length; k++)
        {
            weights[k] = LastWeight * Constants.Ln2 / StepsPerOctave - k * step;
        }

        for (int k = 0; k < weights.Length; k += PortableLanes.Count)
        {
            PortableLanes logS = PortableLanes.Load(ref weights[0], k);
            LaneMath.Exp(PortableLanes.MultiplyAdd(logS, nu, logFactor) - LaneMath.Exp(logS)).Store(ref weights[0], k);
        }
    }

    /// <summary>Writes the coefficients for one eighth of the octave from u² = 2^octave, in a coordinate that spans [−1, 1].</summary>
    [MethodImpl(Simd.Hot)]
    public void Write(int octave, int eighth, Span<double> coefficients)
    {
        ref double gaussians = ref Gaussians[eighth].Start;
        ref double to = ref Simd.Start(coefficients, Terms);
        ReadOnlySpan<double> weights = _weights.Span;

        // u² / 4sⱼ = 2^(i/6) m, where i = 6 (octave − 2) − j.
        int flattest = StepsPerOctave * (octave - 2) - LastWeight;
        for (int term = 0; term < Terms; term += PortableLanes.Count)
        {
            PortableLanes sum = 0.0;
            for (int k = 0, i = flattest; i <= SteepestGaussian; k++, i += _stride)
            {
                int gaussian = Math.Max(0, i - FlattestGaussian);
                sum = PortableLanes.MultiplyAdd(weights[k], PortableLanes.Load(ref gaussians, gaussian * Terms + term), sum);
            }

            sum.Store(ref to, term);
        }
    }

    private static AlignedBuffer Tabulate(int eighth)
    {
        var piece = new Interval(1 + (double)eighth / PiecesPerOctave, 1 + (eighth + 1.0) / PiecesPerOctave);
        var table = new AlignedBuffer((SteepestGaussian - FlattestGaussian + 1) * Terms);
        for (int i = FlattestGaussian; i <= SteepestGaussian; i++)
        {
            double rate = double.Exp2((double)i / StepsPerOctave);
            PiecewiseDistances.Interpolate(m => Math.Exp(-rate * m), piece, table.Span[((i - FlattestGaussian) * Terms)..]);
        }

        return table;
    }
}
