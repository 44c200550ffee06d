using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Latent.Distributions;

/// <summary>One row's observation.</summary>
/// <param name="Size">Its trials, its exposure, or its standard error.</param>
/// <param name="Side">−1 if the truth is only known to be below the value, 1 if above, and otherwise 0.</param>
internal readonly record struct ObservedValue(double Value, double Size, int Side = 0);

/// <summary>The parameters on which an observation depends, beside its linear predictor η.</summary>
/// <param name="Nugget">The variance of the white noise that η lacks.</param>
/// <param name="Sill">ξ², beside which a variance counts as negligible.</param>
internal readonly record struct Nuisance(double Dispersion, double Nugget = 0, double Sill = 0);

/// <summary>A log-likelihood ℓ(η), without its <see cref="ResponseDistribution.Constant"/>; ℓ′; and −ℓ″, which is never negative.</summary>
internal readonly record struct LogLikelihood(double Value, double Slope, double Curvature);

/// <summary>How an observation depends on the latent field. Every likelihood here is log-concave in η.</summary>
internal abstract class ResponseDistribution(string name, Transform link, string sizeKey)
{
    /// <summary>
    /// The nodes above zero of the Gauss-Hermite rule of nine for a standard normal, and the weights from the middle out.
    /// </summary>
    private static readonly double[] Nodes = [0, 1.0232556637891326, 2.07684797867783, 3.20542900285647, 4.512745863399783];
    private static readonly double[] Weights =
    [
        0.406349206349206,
        0.244097502894939,
        0.049916406765218,
        0.002789141321232,
        2.2345844007746e-5,
    ];

    public static IReadOnlyList<ResponseDistribution> All { get; } =
        [new NormalResponse(), new BinomialResponse(), new PoissonResponse(), new NegativeBinomialResponse()];

    public string Name => name;

    /// <summary>From what is mapped to η.</summary>
    public Transform Link => link;

    /// <summary>The job's key for the column of <see cref="ObservedValue.Size"/>.</summary>
    public string SizeKey => sizeKey;

    /// <summary>Without that column.</summary>
    public virtual double UsualSize => 1;

    /// <summary>What is mapped, in a word; null if that is the observation itself.</summary>
    public virtual string? Mapped => null;

    public virtual bool HasDispersion => false;

    /// <summary>Whether the nugget is part of the likelihood, and not of the field.</summary>
    public virtual bool HoldsNugget => false;

    public static ResponseDistribution Find(string name) => All.First(distribution => distribution.Name == name);

    /// <summary>What is wrong with an observation, or null.</summary>
    public abstract string? Fault(ObservedValue datum);

    /// <summary>A finite guess at η from the observation alone.</summary>
    public abstract double Guess(ObservedValue datum);

    public abstract LogLikelihood At(ObservedValue datum, double eta, Nuisance nuisance);

    /// <summary>The terms of the log-likelihood that are free of η.</summary>
    public abstract double Constant(ObservedValue datum, Nuisance nuisance);

    /// <summary>A variance in proportion to which 1 / −ℓ″ changes with the nuisance parameters.</summary>
    public virtual double Spread(ObservedValue datum, Nuisance nuisance) => 1;

    /// <summary>A new observation of the same size.</summary>
    public abstract double Draw(ObservedValue datum, double eta, Nuisance nuisance, Random random);

    /// <summary>A draw of the nugget that the likelihood holds, given the observation.</summary>
    public virtual double DrawNugget(ObservedValue datum, double eta, Nuisance nuisance, Randomness.RandomStream random) => 0;

    /// <summary>log ∫ p(y | η) N(η; mean, variance) dη, by Gauss-Hermite quadrature about the integrand's mode.</summary>
    public virtual double LogMarginal(ObservedValue datum, double mean, double variance, Nuisance nuisance)
    {
        variance = Math.Max(variance, 1e-12);
        LogLikelihood atGuess = At(datum, Guess(datum), nuisance);
        double mode = (mean / variance + atGuess.Curvature * Guess(datum) + atGuess.Slope) / (1 / variance + atGuess.Curvature);
        double precision = 0;
        for (int iteration = 0; iteration < 30; iteration++)
        {
            LogLikelihood here = At(datum, mode, nuisance);
            precision = here.Curvature + 1 / variance;
            double step = (here.Slope - (mode - mean) / variance) / precision;
            mode += Math.Clamp(step, -1.5, 1.5);
            if (step * step * precision < 1e-3)
            {
                break;
            }
        }

        double sd = 1 / Math.Sqrt(precision);
        double LogRatio(double z) =>
            At(datum, mode + sd * z, nuisance).Value - Math.Pow(mode + sd * z - mean, 2) / (2 * variance) + z * z / 2;
        double middle = LogRatio(0);
        double sum = Weights[0];
        for (int k = 1; k < Nodes.Length; k++)
        {
            sum += Weights[k] * (Math.Exp(LogRatio(Nodes[k]) - middle) + Math.Exp(LogRatio(-Nodes[k]) - middle));
        }

        return Constant(datum, nuisance) + middle + Math.Log(sum * sd / Math.Sqrt(variance));
    }

    /// <summary>The span that the probability or the rate could take, for the default prior; null to take it from the data.</summary>
    public virtual Interval? NaturalSpan => null;

    protected static string? CountFault(double count) =>
        count < 0 ? "a count cannot be negative"
        : !double.IsInteger(count) ? "a count must be a whole number"
        : count > 1e9 ? "a count may be at most 1e9"
        : null;

    protected static double LogFactorial(double count) => SpecialFunctions.GammaLn(count + 1);

    /// <summary>log(1 + eˣ), and its derivative.</summary>
    protected static (double Value, double Slope) Softplus(double x)
    {
        double small = Math.Exp(-Math.Abs(x));
        return (Math.Max(x, 0) + Math.Log(1 + small), (x > 0 ? 1 : small) / (1 + small));
    }
}
