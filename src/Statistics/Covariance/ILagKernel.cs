using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Covariance;

/// <summary>Evaluates one family, with its shape fixed, at any lags. Several threads may share it.</summary>
internal interface ILagKernel
{
    /// <summary>Adds scale × ρ to each place of the destination, whose length is a multiple of eight.</summary>
    void Add(in Lags lags, in Metric metric, double scale, Span<double> destination);
}

/// <summary>The vectors from one origin to many sites.</summary>
internal readonly ref struct Lags(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Site origin)
{
    public ReadOnlySpan<double> X { get; } = x;

    public ReadOnlySpan<double> Y { get; } = y;

    public Site Origin { get; } = origin;
}
