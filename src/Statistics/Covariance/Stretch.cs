namespace ActorGeo.Statistics.Covariance;

/// <summary>An anisotropy as a point of the plane, −log(ratio) × (cos 2θ, sin 2θ). Unlike the azimuth θ, it can be averaged.</summary>
internal readonly record struct Stretch(double A, double B)
{
    public double Azimuth => (90 * double.Atan2Pi(B, A) + 180) % 180;

    public double Ratio => Math.Exp(-double.Hypot(A, B));

    public static Stretch Of(double azimuth, double ratio) =>
        new(-Math.Log(ratio) * double.CosPi(azimuth / 90), -Math.Log(ratio) * double.SinPi(azimuth / 90));
}
