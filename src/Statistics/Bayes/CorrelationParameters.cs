namespace ActorGeo.Statistics.Bayes;

/// <summary>What a chain samples and stores: the decay φ, the family's shape, the nugget's share κ, and the anisotropy.</summary>
/// <remarks><see cref="SpatialModel.CorrelationAt"/> gives the covariance model that they stand for.</remarks>
/// <param name="Phi">Along the longest axis.</param>
/// <param name="Azimuth">Of the longest axis, in degrees clockwise from north.</param>
/// <param name="Ratio">The shortest range over the longest.</param>
internal readonly record struct CorrelationParameters(double Phi, double Shape, double Kappa, double Azimuth = 0, double Ratio = 1)
{
    /// <summary>The anisotropy as a point of the plane, −log(ratio) × (cos 2θ, sin 2θ). Unlike the azimuth θ, it can be averaged.</summary>
    public (double A, double B) Stretch => (-Math.Log(Ratio) * double.CosPi(Azimuth / 90), -Math.Log(Ratio) * double.SinPi(Azimuth / 90));

    /// <summary>The inverse of <see cref="Stretch"/>.</summary>
    public CorrelationParameters WithStretch(double a, double b) =>
        this with
        {
            Azimuth = (90 * double.Atan2Pi(b, a) + 180) % 180,
            Ratio = Math.Exp(-double.Hypot(a, b)),
        };
}
