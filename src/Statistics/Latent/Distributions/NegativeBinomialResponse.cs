using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Latent.Distributions;

/// <summary>A count with the mean μ = E e^η and the variance μ + μ² / k, for a dispersion k. It is Poisson's as k grows.</summary>
internal sealed class NegativeBinomialResponse() : PoissonResponse("negative-binomial")
{
    public override bool HasDispersion => true;

    /// <remarks>With x = log(μ / k), ℓ = yx − (y + k) log(1 + eˣ).</remarks>
    public override LogLikelihood At(ObservedValue datum, double eta, Nuisance nuisance)
    {
        double x = eta + Math.Log(datum.Size / nuisance.Dispersion);
        double total = datum.Value + nuisance.Dispersion;
        (double softplus, double p) = Softplus(x);
        return new(datum.Value * x - total * softplus, datum.Value - total * p, total * p * (1 - p));
    }

    public override double Constant(ObservedValue datum, Nuisance nuisance) =>
        datum.Value == 0
            ? 0
            : SpecialFunctions.GammaLn(datum.Value + nuisance.Dispersion)
                - SpecialFunctions.GammaLn(nuisance.Dispersion)
                - LogFactorial(datum.Value);

    /// <remarks>At μ = y, −ℓ″ = 1 / (1 / y + 1 / k).</remarks>
    public override double Spread(ObservedValue datum, Nuisance nuisance) => 1 / (datum.Value + 1) + 1 / nuisance.Dispersion;

    public override double Draw(ObservedValue datum, double eta, Nuisance nuisance, Random random) =>
        Count(datum.Size * Math.Exp(eta) * Gamma.Sample(random, nuisance.Dispersion, nuisance.Dispersion), random);
}
