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

    /// <summary>The lags to the same sites, from an origin that is moved by an offset.</summary>
    [MethodImpl(Simd.Inline)]
    public Lags From(Site offset) => new(_x, _y, new(_origin.X + offset.X, _origin.Y + offset.Y));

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
