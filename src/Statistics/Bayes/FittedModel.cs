using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Latent;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Statistics.Bayes;

/// <summary>One response's model, with draws from its posterior.</summary>
internal sealed record FittedModel(SpatialModel Model, Draws Draws)
{
    private readonly Lazy<Surroundings> _surroundings = new(() =>
        new(Model.Sites, MaxMinOrder.Of(Model.Sites), Model.Neighbours, Metric.Plain)
    );

    /// <summary>For a latent model whose draws predict; otherwise null.</summary>
    public LatentFields? Fields { get; init; }

    /// <summary>For a hurdle model, of which this is the amount: the model of its presence, with as many draws.</summary>
    public FittedModel? Presence { get; init; }

    /// <summary>The stations from which a place is predicted under Vecchia's approximation.</summary>
    public Surroundings Surroundings => _surroundings.Value;

    /// <summary>A draw's covariance model, for a variance ξ² of 1.</summary>
    public CovarianceModel CorrelationAt(int draw)
    {
        CorrelationParameters drawn = Draws.Correlation(draw);
        return Model.CorrelationAt(Fields is null ? drawn : drawn with { Kappa = Math.Max(drawn.Kappa, LatentModel.LeastKappa) });
    }

    /// <summary>Brings a system to a draw's correlation; false when the draw before had the same one, so that nothing changed.</summary>
    public bool Advance(CorrelationSystem system, int draw)
    {
        if (draw > 0 && Draws.Correlation(draw) == Draws.Correlation(draw - 1))
        {
            return false;
        }

        if (!system.TryFactorise(CorrelationAt(draw)))
        {
            throw new ArithmeticException($"The correlation matrix of draw {draw + 1} is not positive definite.");
        }

        return true;
    }
}
