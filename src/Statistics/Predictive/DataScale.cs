using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Predictive;

/// <summary>The mean and standard deviation of a predictive, back on the data's scale.</summary>
internal static class DataScale
{
    /// <remarks>Under a negative power the moments do not exist, since the back-transform has a pole; both are NaN.</remarks>
    public static (double Mean, double Sd) Moments(NormalMixture mixture, Transform transform)
    {
        if (transform == Transform.Identity || transform.Power < 0)
        {
            return transform.Power < 0 ? (double.NaN, double.NaN) : (mixture.Mean, mixture.Sd);
        }

        if (mixture.Sd == 0)
        {
            return (transform.Invert(mixture.Mean), 0);
        }

        (double first, double second) = transform.Power switch
        {
            0 => mixture.Average(default(Lognormal)),
            0.5 => mixture.Average(new Square(transform)),
            _ => mixture.Average(new Power(transform)),
        };
        return (first, Math.Sqrt(Math.Max(0, second - first * first)));
    }

    private readonly struct Lognormal : IComponentFunction
    {
        [MethodImpl(Simd.Inline)]
        public (T First, T Second) At<T>(T mean, T sd, T inverseSd)
            where T : struct, ILanes<T> =>
            (LaneMath.Exp(T.MultiplyAdd(sd * 0.5, sd, mean)), LaneMath.Exp(T.MultiplyAdd(sd, sd, mean) * 2.0));
    }

    /// <summary>The second and fourth moments of a normal cut off at zero.</summary>
    private readonly struct Square(Transform transform) : IComponentFunction
    {
        [MethodImpl(Simd.Inline)]
        public (T First, T Second) At<T>(T mean, T sd, T inverseSd)
            where T : struct, ILanes<T>
        {
            T m = T.MultiplyAdd(mean, transform.Divisor, transform.Shift),
                s = sd * transform.Divisor,
                m2 = m * m,
                s2 = s * s;
            T z = m / s,
                density = LaneMath.NormalDensity(z),
                mass = LaneMath.NormalCdf(z, density),
                edge = m * s * density;
            return ((m2 + s2) * mass + edge, (m2 * m2 + s2 * (m2 * 6.0 + s2 * 3.0)) * mass + (m2 + s2 * 5.0) * edge);
        }
    }

    /// <summary>
    /// The trapezoid rule over ±6 standard deviations: within 1e-7, or about 1% where the cut at zero takes much of the mass.
    /// </summary>
    private readonly struct Power(Transform transform) : IComponentFunction
    {
        private const double Step = 0.75;

        [MethodImpl(Simd.Inline)]
        public (T First, T Second) At<T>(T mean, T sd, T inverseSd)
            where T : struct, ILanes<T>
        {
            T first = 0.0,
                second = 0.0;
            for (double z = -6; z <= 6; z += Step)
            {
                T power = T.MultiplyAdd(T.MultiplyAdd(sd, z, mean), transform.Divisor, transform.Shift);
                T y = LaneMath.Exp(T.Log(T.Max(power, 1e-300)) * (1 / transform.Power)),
                    weighted = y * LaneMath.NormalDensity<T>(z);
                (first, second) = (first + weighted, T.MultiplyAdd(weighted, y, second));
            }

            return (first * Step, second * Step);
        }
    }
}
