namespace ActorGeo.Statistics.Covariance;

/// <summary>Evaluates one family on fixed blocks of distances, again and again with new parameters.</summary>
/// <remarks>A block's length is a multiple of eight. A NaN distance marks a place that gets zero.</remarks>
internal interface ICorrelationKernel
{
    void Set(double phi, double shape, double scale);

    /// <summary>Writes scale × ρ(φh) for each distance h of a block.</summary>
    void Fill(int block, Span<double> destination);
}
