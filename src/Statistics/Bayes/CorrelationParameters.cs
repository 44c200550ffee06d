using ActorGeo.Statistics.Covariance;

namespace ActorGeo.Statistics.Bayes;

/// <summary>What a chain samples and stores: the decay φ, the family's shape, the nugget's share κ, and the anisotropy.</summary>
/// <remarks><see cref="SpatialModel.CorrelationAt"/> gives the covariance model that they stand for.</remarks>
/// <param name="Phi">Along the longest axis.</param>
/// <param name="Azimuth">Of the longest axis, in degrees clockwise from north.</param>
/// <param name="Ratio">The shortest range over the longest.</param>
internal readonly record struct CorrelationParameters(double Phi, double Shape, double Kappa, double Azimuth = 0, double Ratio = 1)
{
    /// <summary>The decay in time; 0 for data without times.</summary>
    public double Psi { get; init; }

    /// <summary>The share of the spatial variance that persists through time.</summary>
    public double Lambda { get; init; }

    public Stretch Stretch => Stretch.Of(Azimuth, Ratio);

    public CorrelationParameters With(Stretch stretch) => this with { Azimuth = stretch.Azimuth, Ratio = stretch.Ratio };
}
