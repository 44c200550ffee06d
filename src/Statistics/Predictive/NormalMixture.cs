using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Predictive;

/// <summary>A function of a normal component, whose weighted mean a <see cref="NormalMixture"/> can take.</summary>
internal interface IComponentFunction
{
    /// <summary>Two values at once, so that they share their work.</summary>
    (T First, T Second) At<T>(T mean, T sd, T inverseSd)
        where T : struct, ILanes<T>;
}

/// <summary>
/// A weighted mixture of normals, one for each posterior draw. Fill it, then <see cref="Prepare"/> it; it can be used again.
/// </summary>
internal sealed class NormalMixture : IPredictive
{
    private readonly AlignedBuffer _means,
        _variances,
        _sds,
        _inverseSds,
        _weights;

    /// <summary>The least standard deviation that a component is given, so that a point mass needs no code of its own.</summary>
    private double _resolution;

    public NormalMixture(int count)
    {
        Count = count;
        (_means, _variances, _sds, _inverseSds, _weights) = (new(count), new(count), new(count), new(count), new(count));
        Weights.Fill(1.0 / count);
    }

    /// <param name="weights">They must add up to 1.</param>
    public NormalMixture(ReadOnlySpan<double> weights)
        : this(weights.Length) => weights.CopyTo(Weights);

    public int Count { get; }

    public Span<double> Means => _means.Span[..Count];

    public Span<double> Variances => _variances.Span[..Count];

    /// <summary>Equal unless changed; they must add up to 1.</summary>
    public Span<double> Weights => _weights.Span[..Count];

    public double Mean { get; private set; }

    public double Sd { get; private set; }

    /// <summary>For kernels: padded to whole vectors, with components of no weight.</summary>
    public (AlignedBuffer Means, AlignedBuffer InverseSds, AlignedBuffer Weights) Padded => (_means, _inverseSds, _weights);

    public void Prepare()
    {
        double origin = _means.Start;
        _means.Span[Count..].Fill(origin);
        _variances.Span[Count..].Fill(_variances.Start);
        _resolution = 1e-14 * Math.Max(Math.Abs(origin), 1e-80);
        (double shift, double second) = Simd.IsWide ? Prepare<WideLanes>(origin) : Prepare<PortableLanes>(origin);
        (Mean, Sd) = (origin + shift, Math.Sqrt(Math.Max(0, second - shift * shift)));
    }

    /// <summary>Where to evaluate the distribution function for P(Y &lt; x): a point mass at x must not count.</summary>
    public double JustBelow(double x) => x - 16 * _resolution;

    /// <summary>P(Y &lt; x), to an absolute error below 1e-10.</summary>
    public double Below(double x) =>
        double.IsInfinity(x) ? (x > 0 ? 1 : 0) : Math.Clamp(Average(new Probability(JustBelow(x))).First, 0, 1);

    public double AtLeast(double threshold) => 1 - Below(threshold);

    public (double Mean, double Sd) Moments(Transform transform) => DataScale.Moments(this, transform);

    /// <summary>The quantile, to within a millionth of a standard deviation: Halley's method, kept inside a shrinking bracket.</summary>
    public double Quantile(double p)
    {
        // Cantelli's inequality gives the first bracket.
        double low = Mean - Sd * Math.Sqrt((1 - p) / p),
            high = Mean + Sd * Math.Sqrt(p / (1 - p));
        double x = Mean + Sd * Normal.InvCDF(0, 1, p);
        for (int iteration = 0; iteration < 100 && high - low > 1e-7 * Sd + 100 * _resolution; iteration++)
        {
            (double cdf, double density, double slope) = Simd.IsWide ? Derivatives<WideLanes>(x) : Derivatives<PortableLanes>(x);
            (low, high) = cdf < p ? (x, high) : (low, x);
            double newton = (p - cdf) / density,
                bend = newton * slope / (2 * density),
                next = x + newton / (1 + bend);
            if (Math.Abs(cdf - p) < 2e-3 * Math.Min(p, 1 - p) && Math.Abs(newton) < 2e-3 * Sd && Math.Abs(bend) < 2e-3)
            {
                return next;
            }

            x = next > low && next < high ? next : (low + high) / 2;
        }

        return x;
    }

    public (double First, double Second) Average<TFunction>(TFunction function)
        where TFunction : struct, IComponentFunction =>
        Simd.IsWide ? Average<TFunction, WideLanes>(function) : Average<TFunction, PortableLanes>(function);

    /// <summary>Each component's own P(Y &lt; x), padded as the mixture is.</summary>
    public double[] EachBelow(double x) => Each(new Probability(JustBelow(x))).First;

    /// <summary>A function's values at each component, padded as the mixture is.</summary>
    public (double[] First, double[] Second) Each<TFunction>(TFunction function)
        where TFunction : struct, IComponentFunction =>
            Simd.IsWide ? Each<TFunction, WideLanes>(function) : Each<TFunction, PortableLanes>(function);

    [MethodImpl(Simd.Hot)]
    private (double[] First, double[] Second) Each<TFunction, T>(TFunction function)
        where TFunction : struct, IComponentFunction
        where T : struct, ILanes<T>
    {
        double[] first = GC.AllocateUninitializedArray<double>(_means.Length);
        double[] second = GC.AllocateUninitializedArray<double>(_means.Length);
        for (int i = 0; i < first.Length; i += T.Count)
        {
            (T a, T b) = function.At(T.Load(ref _means.Start, i), T.Load(ref _sds.Start, i), T.Load(ref _inverseSds.Start, i));
            a.Store(ref first[i], 0);
            b.Store(ref second[i], 0);
        }

        return (first, second);
    }

    [MethodImpl(Simd.Hot)]
    private (double First, double Second) Average<TFunction, T>(TFunction function)
        where TFunction : struct, IComponentFunction
        where T : struct, ILanes<T>
    {
        ref double means = ref _means.Start,
            sds = ref _sds.Start,
            inverseSds = ref _inverseSds.Start,
            weights = ref _weights.Start;
        T first = 0.0,
            second = 0.0;
        for (nint i = 0, end = _means.Length; i < end; i += T.Count)
        {
            (T a, T b) = function.At(T.Load(ref means, i), T.Load(ref sds, i), T.Load(ref inverseSds, i));
            T weight = T.Load(ref weights, i);
            (first, second) = (T.MultiplyAdd(weight, a, first), T.MultiplyAdd(weight, b, second));
        }

        return (first.Sum(), second.Sum());
    }

    [MethodImpl(Simd.Hot)]
    private (double Shift, double Second) Prepare<T>(double origin)
        where T : struct, ILanes<T>
    {
        ref double means = ref _means.Start,
            variances = ref _variances.Start,
            weights = ref _weights.Start;
        ref double sds = ref _sds.Start,
            inverseSds = ref _inverseSds.Start;
        T shift = 0.0,
            second = 0.0;
        for (nint i = 0, end = _means.Length; i < end; i += T.Count)
        {
            T offset = T.Load(ref means, i) - origin,
                variance = T.Load(ref variances, i),
                weight = T.Load(ref weights, i);
            T sd = T.Max(T.Sqrt(variance), _resolution);
            sd.Store(ref sds, i);
            ((T)1.0 / sd).Store(ref inverseSds, i);
            (shift, second) = (
                T.MultiplyAdd(weight, offset, shift),
                T.MultiplyAdd(weight, T.MultiplyAdd(offset, offset, variance), second)
            );
        }

        return (shift.Sum(), second.Sum());
    }

    [MethodImpl(Simd.Hot)]
    private (double Cdf, double Density, double Slope) Derivatives<T>(double x)
        where T : struct, ILanes<T>
    {
        ref double means = ref _means.Start,
            inverseSds = ref _inverseSds.Start,
            weights = ref _weights.Start;
        T cdf = 0.0,
            density = 0.0,
            descent = 0.0;
        for (nint i = 0, end = _means.Length; i < end; i += T.Count)
        {
            T inverseSd = T.Load(ref inverseSds, i),
                weight = T.Load(ref weights, i);
            T z = ((T)x - T.Load(ref means, i)) * inverseSd,
                height = LaneMath.NormalDensity(z),
                own = weight * height * inverseSd;
            cdf = T.MultiplyAdd(weight, LaneMath.NormalCdf(z, height), cdf);
            (density, descent) = (density + own, T.MultiplyAdd(own * z, inverseSd, descent));
        }

        return (cdf.Sum(), density.Sum(), -descent.Sum());
    }

    private readonly struct Probability(double x) : IComponentFunction
    {
        [MethodImpl(Simd.Inline)]
        public (T First, T Second) At<T>(T mean, T sd, T inverseSd)
            where T : struct, ILanes<T>
        {
            // Most class bounds lie far out, where Φ is 0 or 1 to within 1e-11.
            T z = ((T)x - mean) * inverseSd;
            return (T.AnyLess(T.Abs(z), 6.75) ? LaneMath.NormalCdf(z, LaneMath.NormalDensity(z)) : T.IfLess(z, 0.0, 0.0, 1.0), 0.0);
        }
    }
}
