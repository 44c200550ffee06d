using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Latent.Distributions;

/// <summary>y = η + nugget + an error of known standard deviation. A censored row says only on which side of its limit y lies.</summary>
internal sealed class NormalResponse() : ResponseDistribution("normal", Transform.Identity, "standard_error")
{
    /// <summary>
    /// As shares of ξ², the least variance of the noise. A limit without any would be a wall, on which the sampler would stall.
    /// </summary>
    private const double LeastShare = 1e-8;
    private const double LeastShareAtLimit = 0.0025;

    private const double ShareLeftByLimit = 0.5;

    public override double UsualSize => 0;

    public override bool HoldsNugget => true;

    public override string? Fault(ObservedValue datum) => datum.Size >= 0 ? null : "a standard error cannot be negative";

    public override double Guess(ObservedValue datum) => datum.Value;

    /// <remarks>
    /// For a censored row, with z = side × (η − limit) / s and Mills's ratio m = φ(z) / Φ(z): ℓ = log Φ(z), and −ℓ″ = m (z + m) / s².
    /// </remarks>
    public override LogLikelihood At(ObservedValue datum, double eta, Nuisance nuisance)
    {
        double variance = Noise(datum, nuisance);
        double error = datum.Value - eta;
        if (datum.Side == 0)
        {
            return new(-error * error / (2 * variance), error / variance, 1 / variance);
        }

        double sd = Math.Sqrt(variance);
        double z = -datum.Side * error / sd;
        double logMass = LogNormalCdf(z);
        double mills = Math.Exp(Normal.PDFLn(0, 1, z) - logMass);
        return new(logMass, datum.Side * mills / sd, Math.Clamp(mills * (z + mills), 0, 1) / variance);
    }

    public override double Constant(ObservedValue datum, Nuisance nuisance) =>
        datum.Side == 0 ? -Constants.LogSqrt2Pi - Math.Log(Noise(datum, nuisance)) / 2 : 0;

    /// <remarks>As the noise vanishes a value fixes η, but a limit only cuts its distribution, and leaves it a share of the sill.</remarks>
    public override double Spread(ObservedValue datum, Nuisance nuisance) =>
        Noise(datum, nuisance) + (datum.Side == 0 ? 0 : ShareLeftByLimit * nuisance.Sill);

    /// <remarks>It is censored at the row's own limit.</remarks>
    public override double Draw(ObservedValue datum, double eta, Nuisance nuisance, Random random)
    {
        double value = eta + (datum.Size > 0 ? Normal.Sample(random, 0, datum.Size) : 0);
        return datum.Side * (value - datum.Value) > 0 ? datum.Value : value;
    }

    /// <remarks>
    /// The whole noise e is known, or is a truncated normal. The nugget has the share a of its variance, so it is N(ae, (1 − a)τ²).
    /// </remarks>
    public override double DrawNugget(ObservedValue datum, double eta, Nuisance nuisance, RandomStream random)
    {
        double variance = Noise(datum, nuisance);
        double noise = datum.Value - eta;
        if (datum.Side != 0)
        {
            double mass = Normal.CDF(0, Math.Sqrt(variance), -datum.Side * noise);
            noise = mass > 1e-200 ? -datum.Side * Normal.InvCDF(0, Math.Sqrt(variance), mass * random.Uniform()) : noise;
        }

        double share = nuisance.Nugget / variance;
        return share * noise + Math.Sqrt((1 - share) * nuisance.Nugget) * random.Normal();
    }

    public override double LogMarginal(ObservedValue datum, double mean, double variance, Nuisance nuisance)
    {
        var whole = new Nuisance(0, Math.Max(variance, 1e-300));
        return At(datum, mean, whole).Value + Constant(datum, whole);
    }

    private static double Noise(ObservedValue datum, Nuisance nuisance) =>
        Math.Max(nuisance.Nugget + datum.Size * datum.Size, nuisance.Sill * (datum.Side == 0 ? LeastShare : LeastShareAtLimit));

    /// <summary>Far below zero it is the start of the asymptotic series, since Φ underflows.</summary>
    private static double LogNormalCdf(double z) =>
        z > -30 ? Math.Log(Normal.CDF(0, 1, z)) : Normal.PDFLn(0, 1, z) - Math.Log(-z) + Math.Log(1 - 1 / (z * z) + 3 / Math.Pow(z, 4));
}
