namespace ActorGeo.Statistics.Covariance;

/// <summary>The correlation matrix K among fixed sites, exact or approximate, for one model after another, with columns B.</summary>
internal interface IWhitening
{
    /// <summary>What the last factorisation had to add to the diagonal.</summary>
    double Jitter { get; }

    /// <summary>Factorises K, with the least jitter that it needs; false if none suffices.</summary>
    bool TryFactorise(CovarianceModel model);

    double LogDeterminant();

    /// <summary>The lower triangle of BᵀK⁻¹B, row by row.</summary>
    void Gram(Span<double> gram);

    /// <summary>Another for the same sites and columns, for another thread. It shares what never changes.</summary>
    IWhitening Fork();
}
