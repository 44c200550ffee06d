using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Covariance;

/// <summary>The vectors from one origin to many sites.</summary>
/// <remarks>Their coordinates are private, so a kernel knows only their lengths under a metric, and not how many axes they have.</remarks>
internal readonly ref struct Lags(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Site origin)
{
    private readonly ReadOnlySpan<double> _x = x;
    private readonly ReadOnlySpan<double> _y = y;
    private readonly Site _origin = origin;

    /// <summary>With <see cref="T"/>, the sites' other coordinates; both empty if the sites and the origin are flat.</summary>
    public ReadOnlySpan<double> Z { private get; init; }

    public ReadOnlySpan<double> T { private get; init; }

    public bool IsFlat => Z.IsEmpty;

    /// <summary>The lags to the same sites, from an origin that is moved by an offset.</summary>
    [MethodImpl(Simd.Inline)]
    public Lags From(Site offset) => new(_x, _y, _origin with { X = _origin.X + offset.X, Y = _origin.Y + offset.Y }) { Z = Z, T = T };

    /// <summary>For whole vectors of lags from the first: the length √(h² + (pace × u)²) with h under a metric, and |u|.</summary>
    [MethodImpl(Simd.Hot)]
    public void Measure(in Metric metric, double pace, int first, Span<double> lengths, Span<double> durations)
    {
        ScaledLags inPlane = Under(metric, first + lengths.Length);
        ref double z = ref Simd.Start(Z, IsFlat ? 0 : first + lengths.Length);
        ref double t = ref Simd.Start(T, IsFlat ? 0 : first + lengths.Length);
        ref double length = ref Simd.Start(lengths, lengths.Length);
        ref double duration = ref Simd.Start(durations, lengths.Length);
        double upward = metric.Upward;
        for (nint i = 0; i < lengths.Length; i += PortableLanes.Count)
        {
            PortableLanes dz = IsFlat ? 0.0 : (PortableLanes.Load(ref z, first + i) - _origin.Z) * upward;
            PortableLanes u = IsFlat ? 0.0 : PortableLanes.Abs(PortableLanes.Load(ref t, first + i) - _origin.T);
            PortableLanes squares = inPlane.SquaredLengths<PortableLanes>(first + i) + dz * dz + u * u * (pace * pace);
            PortableLanes.Sqrt(squares).Store(ref length, i);
            u.Store(ref duration, i);
        }
    }

    /// <param name="count">How many of the lags will be measured. It is checked here, so that the kernels' loops need not check.</param>
    [MethodImpl(Simd.Inline)]
    [UnscopedRef]
    public ScaledLags Under(in Metric metric, int count) =>
        new(ref Simd.Start(_x, count), ref Simd.Start(_y, count), in _origin, in metric);
}

/// <summary><see cref="Lags"/> as a metric measures them.</summary>
/// <remarks>The origin and the metric stay in memory, from where a number is broadcast to a vector by a load alone.</remarks>
internal readonly ref struct ScaledLags
{
    private readonly ref double _x;
    private readonly ref double _y;
    private readonly ref readonly Site _origin;
    private readonly ref readonly Metric _metric;

    [MethodImpl(Simd.Inline)]
    public ScaledLags(ref double x, ref double y, in Site origin, in Metric metric)
    {
        _x = ref x;
        _y = ref y;
        _origin = ref origin;
        _metric = ref metric;
    }

    /// <summary>The squared lengths of one vector of lags.</summary>
    [MethodImpl(Simd.Inline)]
    public T SquaredLengths<T>(nint first)
        where T : struct, ILanes<T> => _metric.SquaredLength(T.Load(ref _x, first) - _origin.X, T.Load(ref _y, first) - _origin.Y);
}
