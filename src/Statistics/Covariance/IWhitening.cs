namespace ActorGeo.Statistics.Covariance;

/// <summary>K = (1 − κ)H + κI among fixed sites, exact or approximate, for one set of parameters after another, with columns B.</summary>
internal interface IWhitening
{
    /// <summary>What the last factorisation had to add to the diagonal.</summary>
    double Jitter { get; }

    /// <summary>Factorises K, with the least jitter that it needs; false if none suffices.</summary>
    bool TryFactorise(CorrelationParameters parameters);

    double LogDeterminant();

    /// <summary>The lower triangle of BᵀK⁻¹B, row by row.</summary>
    void Gram(Span<double> gram);
}
