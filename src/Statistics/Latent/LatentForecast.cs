using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Diagnostics;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Statistics.Latent;

/// <summary>The predictive of one observation that a latent model has not seen.</summary>
/// <param name="LogDensity">Of what was observed: a probability, for a count or a censored value.</param>
/// <param name="Samples">Of the observation.</param>
/// <param name="Mean">Under a link, the expected observation; NaN where the samples' mean serves.</param>
internal sealed record LatentForecast(double LogDensity, double ParetoK, double[] Samples, double Mean)
{
    /// <summary>Of new rows.</summary>
    public static LatentForecast[] HeldOut(
        FittedModel fit,
        Observing observing,
        Site[] sites,
        double[][] covariates,
        CancellationToken cancellation
    ) => Of(fit, observing, isLeftOut: false, take => FieldKriging.AtTargets(fit, sites, covariates, take, cancellation));

    /// <summary>Of some of the model's own rows, by importance sampling.</summary>
    /// <remarks>A row's own η is integrated out of the weights, which keeps them even (Vehtari et al. 2016).</remarks>
    public static LatentForecast[] LeftOut(FittedModel fit, Observing observing, int[] rows, CancellationToken cancellation) =>
        Of(fit, observing, isLeftOut: true, take => FieldKriging.AtStations(fit, rows, take, cancellation));

    private static LatentForecast[] Of(FittedModel fit, Observing observing, bool isLeftOut, Action<Action<int, DrawPredictive>> krige)
    {
        (ResponseDistribution distribution, ObservedValue[] data, int sampleCount, Random random) = observing;
        Draws draws = fit.Draws;
        double[][] means = Array.ConvertAll(data, _ => new double[draws.Count]);
        double[][] variances = Array.ConvertAll(data, _ => new double[draws.Count]);
        krige((draw, predictive) =>
        {
            for (int i = 0; i < data.Length; i++)
            {
                means[i][draw] = predictive.Means[i];
                variances[i][draw] = draws.Xi2(draw) * Math.Max(predictive.Shares[i], 0);
            }
        });

        Nuisance NuisanceOf(int draw) => new(distribution.HasDispersion ? draws.Extras(draw)[^1] : 0);
        LatentForecast One(ObservedValue datum, int i)
        {
            double[] densities = draws.Series(d => distribution.LogMarginal(datum, means[i][d], variances[i][d], NuisanceOf(d)));
            ImportanceWeights weights = isLeftOut
                ? ParetoSmoothing.Smooth(Array.ConvertAll(densities, density => -density))
                : new(draws.Series(_ => 1.0 / draws.Count), double.NaN, Weighting.LogSum(densities) - Math.Log(draws.Count));

            // The draws are taken by their weights, and their normal scores from an even sequence.
            double[] cumulative = Vectors.CumulativeSums(weights.Weights);
            double[] samples = new double[sampleCount];
            double sum = 0;
            for (int s = 0, draw = 0; s < sampleCount; s++)
            {
                while (draw < draws.Count - 1 && cumulative[draw] < (s + 0.5) / sampleCount)
                {
                    draw++;
                }

                double eta = means[i][draw] + Math.Sqrt(variances[i][draw]) * Normal.InvCDF(0, 1, Weighting.GoldenShare(s));
                samples[s] = distribution.Draw(datum, eta, NuisanceOf(draw), random);
                sum += datum.Size * distribution.Link.Invert(eta);
            }

            return new(weights.LogMeanReciprocal, weights.ParetoK, samples, distribution.Mapped is null ? double.NaN : sum / sampleCount);
        }

        return [.. data.Select(One)];
    }
}

/// <summary>The observations to forecast, and how many samples each gets.</summary>
internal sealed record Observing(ResponseDistribution Distribution, ObservedValue[] Data, int Samples, Random Random);
