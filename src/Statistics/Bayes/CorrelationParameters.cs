namespace ActorGeo.Statistics.Bayes;

/// <summary>The coordinates that a chain samples and stores: the decay φ, the family's shape, and the nugget's share κ.</summary>
/// <remarks><see cref="SpatialModel.CorrelationAt"/> gives the covariance model that they stand for.</remarks>
internal readonly record struct CorrelationParameters(double Phi, double Shape, double Kappa);
