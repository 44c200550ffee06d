namespace ActorGeo.Statistics.Covariance;

/// <summary>Evaluates one family, with its shape fixed, at any lags. Several threads may share it.</summary>
internal interface ILagKernel
{
    /// <summary>Adds scale × ρ to each place of the destination, whose length is a multiple of eight.</summary>
    void Add(in Lags lags, in Metric metric, double scale, Span<double> destination);
}
