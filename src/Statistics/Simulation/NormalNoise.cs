using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Simulation;

internal static class NormalNoise
{
    /// <summary>Fills a span with standard normals, by Box and Muller's transform.</summary>
    public static void Fill(RandomStream random, Span<double> destination)
    {
        if (Simd.IsWide)
        {
            Fill<WideLanes>(random, destination);
        }
        else
        {
            Fill<PortableLanes>(random, destination);
        }
    }

    /// <summary>sin(2πx), to within 1e-9.</summary>
    [MethodImpl(Simd.Inline)]
    public static T SinTurns<T>(T x)
        where T : struct, ILanes<T>
    {
        // Symmetries bring the angle within π/2 of zero, where Taylor's series to x¹³ suffices.
        x -= Rounding.Nearest(x);
        x = T.Max(T.Min(x, (T)0.5 - x), (T)(-0.5) - x) * Math.Tau;
        T square = x * x;
        T sum = T.MultiplyAdd(square, 1.0 / 6227020800, -1.0 / 39916800);
        sum = T.MultiplyAdd(sum, square, 1.0 / 362880);
        sum = T.MultiplyAdd(sum, square, -1.0 / 5040);
        sum = T.MultiplyAdd(sum, square, 1.0 / 120);
        sum = T.MultiplyAdd(sum, square, -1.0 / 6);
        return T.MultiplyAdd(sum, square, 1.0) * x;
    }

    [MethodImpl(Simd.Hot)]
    private static void Fill<T>(RandomStream random, Span<double> destination)
        where T : struct, ILanes<T>
    {
        const int Pairs = 64;
        Span<double> chunk = stackalloc double[2 * Pairs];
        ref double values = ref chunk[0];
        for (int first = 0; first < destination.Length; first += chunk.Length)
        {
            foreach (ref double value in chunk)
            {
                value = random.Uniform();
            }

            for (int i = 0; i < Pairs; i += T.Count)
            {
                T radius = T.Sqrt(LaneMath.Log(T.Load(ref values, i)) * -2.0);
                T turns = T.Load(ref values, Pairs + i);
                (radius * SinTurns(turns)).Store(ref values, i);
                (radius * SinTurns(turns + 0.25)).Store(ref values, Pairs + i);
            }

            chunk[..Math.Min(chunk.Length, destination.Length - first)].CopyTo(destination[first..]);
        }
    }
}
