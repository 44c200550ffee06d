using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Latent;

/// <summary>The parameters of a latent model, other than its coefficients and its field.</summary>
/// <param name="Sds">Of each run of penalised coefficients.</param>
internal sealed record Hyperparameters(CorrelationParameters Correlation, double Xi2, double[] Sds, double Dispersion, double LogPrior)
{
    public Nuisance Nuisance => new(Dispersion, Xi2 * Correlation.Kappa, Xi2);
}

/// <summary>Observations that depend on η = Xγ + w, where w ~ N(0, ξ²[(1 − κ)H + κI]).</summary>
/// <param name="Field">Its response holds guesses at η. Its design is X, with the penalised columns last.</param>
/// <param name="Penalties">
/// The lengths of the runs of those columns. A run's coefficients are N(0, σ²); the others have a flat prior.
/// </param>
/// <param name="Scale">The prior mean of each σ, which is exponential.</param>
internal sealed record LatentModel(
    SpatialModel Field,
    ResponseDistribution Distribution,
    ObservedValue[] Data,
    int[] Penalties,
    double Scale
)
{
    /// <summary>A field always has this share of white noise, so that rows at one site have a joint density.</summary>
    public const double LeastKappa = 1e-6;

    /// <summary>The prior of log k is normal. 95% of it lies between k = 0.1, which is wild, and 250, which is all but Poisson's.</summary>
    public const double LogDispersionMean = 1.6;
    public const double LogDispersionSd = 2;

    /// <summary>Where the variance has no bounds, a coordinate is so many units of log ξ².</summary>
    private const double LogSillStep = 2.5;

    public int Count => Data.Length;

    /// <summary>The columns of X whose prior is flat.</summary>
    public int FixedColumns => Field.Design.Length - Penalties.Sum();

    /// <summary>The coordinates of a position.</summary>
    public int Dimension => Field.Priors.Dimension + 1 + Field.Extras;

    /// <summary>
    /// Maps a point of the whole space onto the parameters; null outside the prior. The prior there is about a standard normal.
    /// </summary>
    public Hyperparameters? Constrain(ReadOnlySpan<double> position)
    {
        Priors priors = Field.Priors;
        CorrelationParameters correlation = priors.Constrain(position[..priors.Dimension], out double logPrior);
        Interval support = priors.SillSupport(correlation.Kappa);
        double x = position[priors.Dimension];
        double logXi2 = 2 * Math.Log(Scale) + LogSillStep * x;
        if (support.Low > 0 && double.IsFinite(support.High))
        {
            double width = Math.Log(support.High / support.Low);
            logXi2 = Math.Log(support.Low) + width * Normal.CDF(0, 1, x);
            logPrior += Math.Log(width) - x * x / 2;
        }

        double xi2 = Math.Exp(logXi2);
        logPrior += logXi2 + priors.SillLogDensity(xi2, correlation.Kappa);
        ReadOnlySpan<double> extras = position[(priors.Dimension + 1)..];
        logPrior -= Vectors.Dot(extras, extras) / 2;

        // The exponential's quantile at Φ(x) is −log Φ(−x).
        double[] sds = Array.ConvertAll(extras[..Penalties.Length].ToArray(), own => -Scale * Math.Log(Normal.CDF(0, 1, -own)));
        double dispersion = Distribution.HasDispersion ? Math.Exp(LogDispersionMean + LogDispersionSd * extras[^1]) : 0;
        bool isInside = double.IsFinite(logPrior) && support.Contains(xi2) && sds.All(sd => sd > 0 && double.IsFinite(sd));
        return isInside ? new(correlation, xi2, sds, dispersion, logPrior) : null;
    }

    /// <summary>
    /// The correlation of the field that is sampled, and its variance. They lack the nugget if the likelihood holds that.
    /// </summary>
    public (CovarianceModel Correlation, double Variance) SampledField(Hyperparameters parameters)
    {
        double kappa = parameters.Correlation.Kappa;
        double own = Distribution.HoldsNugget ? LeastKappa : Math.Max(kappa, LeastKappa);
        return (
            Field.CorrelationAt(parameters.Correlation with { Kappa = own }),
            parameters.Xi2 * (Distribution.HoldsNugget ? 1 - kappa : 1)
        );
    }

    /// <summary>The prior precision of each coefficient.</summary>
    public double[] Precisions(Hyperparameters parameters) =>
        [
            .. new double[FixedColumns],
            .. Penalties.Zip(parameters.Sds, (count, sd) => Enumerable.Repeat(1 / (sd * sd), count)).SelectMany(run => run),
        ];
}
