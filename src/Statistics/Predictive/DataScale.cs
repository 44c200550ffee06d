using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Predictive;

/// <summary>The parts of a <see cref="ForecastScore"/> that do not carry over from the formula's scale as quantiles do.</summary>
internal readonly record struct DataScore(double Mean, double Crps);

/// <summary>The mean and standard deviation of a predictive, back on the data's scale.</summary>
internal static class DataScale
{
    /// <remarks>Both are NaN where the transform has no moments.</remarks>
    public static (double Mean, double Sd) Moments(NormalMixture mixture, Transform transform)
    {
        if (!transform.HasMoments)
        {
            return (double.NaN, double.NaN);
        }

        if (transform.IsLinear || mixture.Sd == 0)
        {
            return (transform.Invert(mixture.Mean), mixture.Sd * transform.Divisor);
        }

        // The first two moments of y + offset.
        (double first, double second) = transform.Power switch
        {
            _ when transform.IsLogit => mixture.Average(new Logistic(mixture.Sd)),
            0 => mixture.Average(new Lognormal(transform)),
            0.5 => mixture.Average(new Square(transform)),
            _ => mixture.Average(new Power(transform)),
        };
        return MeanAndSd(first, second, transform);
    }

    /// <summary>The score of a predictive, back on the data's scale. Where there is no mean, the median stands in for it.</summary>
    /// <param name="score">On the formula's scale.</param>
    public static DataScore Score(IPredictive predictive, ForecastScore score, Transform transform)
    {
        if (transform.IsLinear)
        {
            return new(transform.Invert(score.Mean), transform.Divisor * score.Crps);
        }

        double mean = predictive.Moments(transform).Mean;
        return new(
            double.IsFinite(mean) ? mean : transform.Invert(predictive.Quantile(0.5)),
            TransformedMixture.Of(predictive, transform).Crps(transform.Invert(score.Observed))
        );
    }

    /// <summary>Each component's first two moments of y + offset, under a transform that has them and is not linear.</summary>
    public static (double[] First, double[] Second) EachMoments(NormalMixture mixture, Transform transform) =>
        transform.Power switch
        {
            0 => mixture.Each(new Lognormal(transform)),
            0.5 => mixture.Each(new Square(transform)),
            _ => mixture.Each(new Power(transform)),
        };

    /// <summary>Under a power.</summary>
    /// <inheritdoc cref="Moments(NormalMixture, Transform)"/>
    public static (double Mean, double Sd) Moments(NormalPredictive normal, Transform transform)
    {
        if (!transform.HasMoments || normal.Sd == 0)
        {
            return transform.HasMoments ? (transform.Invert(normal.Mean), 0) : (double.NaN, double.NaN);
        }

        (PortableLanes first, PortableLanes second) =
            transform.Power == 0.5
                ? new Square(transform).At<PortableLanes>(normal.Mean, normal.Sd, 1 / normal.Sd)
                : new Power(transform).At<PortableLanes>(normal.Mean, normal.Sd, 1 / normal.Sd);
        return MeanAndSd(first.First, second.First, transform);
    }

    private static (double Mean, double Sd) MeanAndSd(double first, double second, Transform transform) =>
        (first - transform.Offset, Math.Sqrt(Math.Max(0, second - first * first)));

    /// <summary>E exp(kX) = exp(km + k²s² / 2).</summary>
    private readonly struct Lognormal(Transform transform) : IComponentFunction
    {
        [MethodImpl(Simd.Inline)]
        public (T First, T Second) At<T>(T mean, T sd, T inverseSd)
            where T : struct, ILanes<T>
        {
            T m = T.MultiplyAdd(mean, transform.Divisor, transform.Shift);
            T s = sd * transform.Divisor;
            return (LaneMath.Exp(T.MultiplyAdd(s * 0.5, s, m)), LaneMath.Exp(T.MultiplyAdd(s, s, m) * 2.0));
        }
    }

    /// <summary>The first two moments of 1 / (1 + e^(−X)), by the trapezoidal rule, whose error is below 1e-3.</summary>
    /// <param name="spread">About the greatest standard deviation. The integrand's poles are at ±iπ over that, which sets the step.</param>
    private readonly struct Logistic(double spread) : IComponentFunction
    {
        private readonly double[] _weights = Weights(Step(spread));

        [MethodImpl(Simd.Inline)]
        public (T First, T Second) At<T>(T mean, T sd, T inverseSd)
            where T : struct, ILanes<T>
        {
            T step = sd * Step(spread);
            T growth = LaneMath.Exp(step);
            T odds = LaneMath.Exp(step * (-(_weights.Length - 1) / 2.0) - mean);
            T first = 0.0;
            T second = 0.0;
            foreach (double weight in _weights)
            {
                T p = (T)1.0 / (odds + 1.0);
                first = T.MultiplyAdd(p, weight, first);
                second = T.MultiplyAdd(p * p, weight, second);
                odds *= growth;
            }

            return (first, second);
        }

        private static double Step(double spread) => Math.Clamp(1.6 / spread, 0.1, 1.1);

        private static double[] Weights(double step)
        {
            int side = (int)Math.Ceiling(4.4 / step);
            return Weighting.Normalise([.. Enumerable.Range(-side, 2 * side + 1).Select(node => -Math.Pow(node * step, 2) / 2)]);
        }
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

    /// <summary>The moments of order 1 / λ and 2 / λ of a normal cut off at zero.</summary>
    private readonly struct Power(Transform transform) : IComponentFunction
    {
        private readonly PartialMoment _first = PartialMoment.OfOrder(1 / transform.Power);
        private readonly PartialMoment _second = PartialMoment.OfOrder(2 / transform.Power);

        [MethodImpl(Simd.Inline)]
        public (T First, T Second) At<T>(T mean, T sd, T inverseSd)
            where T : struct, ILanes<T>
        {
            T m = T.MultiplyAdd(mean, transform.Divisor, transform.Shift);
            T s = sd * transform.Divisor;
            return (_first.At(m, s), _second.At(m, s));
        }
    }
}
