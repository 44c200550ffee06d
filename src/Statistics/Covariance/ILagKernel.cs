namespace ActorGeo.Statistics.Covariance;

/// <summary>Evaluates one family, with its shape fixed, at any lags. Several threads may share it.</summary>
internal interface ILagKernel
{
    /// <summary>Adds scale × ρ to each place of the destination, whose length is a multiple of eight.</summary>
    void Add(in Lags lags, in Metric metric, double scale, Span<double> destination);

    /// <summary>The family's kernel for another shape. It may take over this one's memory, so no thread may use this one again.</summary>
    ILagKernel Reshape(double shape);
}
