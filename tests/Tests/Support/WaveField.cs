using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Tests.Support;

/// <summary>Exponential fields of sill 1, as sums of waves whose frequencies follow the spectrum.</summary>
internal static class WaveField
{
    private const int Waves = 1500;

    public static Func<Site, double> Of(RandomStream random, double range, double across, double azimuth)
    {
        (double sin, double cos) = double.SinCosPi(azimuth / 180);
        (double X, double Y, double Phase) Wave()
        {
            (double length, (double u, double v)) = (
                Math.Sqrt(Math.Pow(random.Uniform(), -2) - 1),
                Math.SinCos(Math.Tau * random.Uniform())
            );
            return (
                length * (u * sin / range + v * cos / across),
                length * (u * cos / range - v * sin / across),
                Math.Tau * random.Uniform()
            );
        }

        (double X, double Y, double Phase)[] waves = [.. Enumerable.Range(0, Waves).Select(_ => Wave())];
        return site => Math.Sqrt(2.0 / Waves) * waves.Sum(wave => Math.Cos(wave.X * site.X + wave.Y * site.Y + wave.Phase));
    }
}
