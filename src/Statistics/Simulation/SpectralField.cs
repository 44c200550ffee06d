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
    private const int Waves = 384;

    public int[] Rows { get; } = [.. Enumerable.Range(0, sites.Length)];

    public void Draw(RandomStream random, Span<double> panel, CancellationToken cancellation)
    {
        // For each wave, three rows: its frequencies in x and y, and its phase, all in turns.
        var waves = new AlignedBuffer(3 * Waves * Width);
        for (int i = 0; i < Waves * Width; i++)
        {
            (Site frequency, int at) = (spectrum.Draw(random), i / Width * 3 * Width + i % Width);
            (waves.Span[at], waves.Span[at + Width], waves.Span[at + 2 * Width]) = (
                frequency.X / Math.Tau,
                frequency.Y / Math.Tau,
                random.Uniform()
            );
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
            (T x, T y, T sum) = (site.X, site.Y, 0.0);
            for (nint at = column; at < 3 * Waves * Width; at += 3 * Width)
            {
                sum += NormalNoise.SinTurns(
                    T.MultiplyAdd(
                        x,
                        T.Load(ref waves, at),
                        T.MultiplyAdd(y, T.Load(ref waves, at + Width), T.Load(ref waves, at + 2 * Width))
                    )
                );
            }

            (sum * Math.Sqrt(2.0 / Waves)).Store(ref values, column);
        }
    }
}
