using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Latent.Distributions;

/// <summary>y successes in n trials, each with the probability p = 1 / (1 + e^(−η)).</summary>
internal sealed class BinomialResponse() : ResponseDistribution("binomial", Transform.Logit, "trials")
{
    public override string Mapped => "probability";

    public override Interval? NaturalSpan => new(0.001, 0.999);

    public override string? Fault(ObservedValue datum) =>
        !(datum.Size >= 1 && double.IsInteger(datum.Size) && datum.Size <= 1e9) ? "the trials must be a whole number from 1 to 1e9"
        : datum.Value > datum.Size ? "there are more successes than trials"
        : CountFault(datum.Value);

    public override double Guess(ObservedValue datum) => Math.Log((datum.Value + 0.5) / (datum.Size - datum.Value + 0.5));

    /// <remarks>ℓ = yη − n log(1 + e^η).</remarks>
    public override LogLikelihood At(ObservedValue datum, double eta, Nuisance nuisance)
    {
        (double softplus, double p) = Softplus(eta);
        return new(datum.Value * eta - datum.Size * softplus, datum.Value - datum.Size * p, datum.Size * p * (1 - p));
    }

    public override double Constant(ObservedValue datum, Nuisance nuisance) =>
        datum.Size == 1 ? 0 : LogFactorial(datum.Size) - LogFactorial(datum.Value) - LogFactorial(datum.Size - datum.Value);

    /// <remarks>Many trials are halved about their median, whose place is a beta variate (Devroye 1986, section X.4).</remarks>
    public override double Draw(ObservedValue datum, double eta, Nuisance nuisance, Random random)
    {
        double p = Softplus(eta).Slope;
        double successes = 0;
        double trials = datum.Size;
        while (trials > 30)
        {
            double rank = Math.Floor(trials / 2) + 1;
            double median = Beta.Sample(random, rank, trials + 1 - rank);
            successes += median <= p ? rank : 0;
            trials = median <= p ? trials - rank : rank - 1;
            p = median <= p ? (p - median) / (1 - median) : p / median;
        }

        for (int trial = 0; trial < trials; trial++)
        {
            successes += random.NextDouble() < p ? 1 : 0;
        }

        return successes;
    }
}
