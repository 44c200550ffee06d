using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Simulation;

/// <summary>A sum of plane waves with random frequencies and phases, drawn anew for each realisation.</summary>
/// <remarks>Its covariance is exact at every lag, and it is normal by the central limit theorem: the excess kurtosis is −0.004.</remarks>
internal sealed class SpectralField(Spectrum spectrum, Site[] sites) : IUnitField
{
    /// <summary>The excess kurtosis of a sum of this many is −1.5 / Waves.</summary>
    private const int Waves = 384;

    public int[] Rows { get; } = [.. Enumerable.Range(0, sites.Length)];

    public void Draw(RandomStream random, Span<double> panel, CancellationToken cancellation)
    {
        // For each wave, three rows: its frequencies in x and y, and its phase, all in turns.
        var waves = new AlignedBuffer(3 * Waves * Width);
        for (int i = 0; i < Waves * Width; i++)
        {
            Site frequency = spectrum.Draw(random);
            int at = i / Width * 3 * Width + i % Width;
            waves.Span[at] = frequency.X / Math.Tau;
            waves.Span[at + Width] = frequency.Y / Math.Tau;
            waves.Span[at + 2 * Width] = random.Uniform();
        }

        for (int row = 0; row < sites.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            ref double values = ref Simd.Start(panel[(row * Width)..], Width);
            if (Simd.IsWide)
            {
                Sum<WideLanes>(ref waves.Start, sites[row], ref values);
            }
            else
            {
                Sum<PortableLanes>(ref waves.Start, sites[row], ref values);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Sum<T>(ref double waves, Site site, ref double values)
        where T : struct, ILanes<T>
    {
        for (int column = 0; column < Width; column += T.Count)
        {
            T x = site.X;
            T y = site.Y;
            T sum = 0.0;
            for (nint at = column; at < 3 * Waves * Width; at += 3 * Width)
            {
                T phase = T.Load(ref waves, at + 2 * Width);
                T turns = T.MultiplyAdd(x, T.Load(ref waves, at), T.MultiplyAdd(y, T.Load(ref waves, at + Width), phase));
                sum += NormalNoise.SinTurns(turns);
            }

            (sum * Math.Sqrt(2.0 / Waves)).Store(ref values, column);
        }
    }
}
