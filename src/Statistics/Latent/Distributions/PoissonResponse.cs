using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Latent.Distributions;

/// <summary>A count y with the mean μ = E e^η, for an exposure E.</summary>
internal class PoissonResponse(string name = "poisson") : ResponseDistribution(name, Transform.Log, "exposure")
{
    public override string Mapped => "rate";

    public override string? Fault(ObservedValue datum) =>
        datum.Size is > 1e-30 and < 1e30 ? CountFault(datum.Value) : "the exposure must be above zero";

    public override double Guess(ObservedValue datum) => Math.Log((datum.Value + 0.5) / datum.Size);

    /// <remarks>ℓ = y log μ − μ.</remarks>
    public override LogLikelihood At(ObservedValue datum, double eta, Nuisance nuisance)
    {
        double mean = datum.Size * Math.Exp(eta);
        return new(datum.Value * eta - mean, datum.Value - mean, mean);
    }

    public override double Constant(ObservedValue datum, Nuisance nuisance) =>
        datum.Value * Math.Log(datum.Size) - LogFactorial(datum.Value);

    public override double Draw(ObservedValue datum, double eta, Nuisance nuisance, Random random) =>
        Count(datum.Size * Math.Exp(eta), random);

    /// <summary>A count beyond an integer's range is its mean, to within a part in 30,000.</summary>
    protected static double Count(double mean, Random random) =>
        mean > 1e9 ? Math.Round(mean)
        : mean > 0 ? Poisson.Sample(random, mean)
        : 0;
}
