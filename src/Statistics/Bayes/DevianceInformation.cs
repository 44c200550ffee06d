using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Bayes;

/// <summary>The DIC of Spiegelhalter et al. (2002), for the likelihood with the spatial effect integrated out.</summary>
/// <param name="EffectiveParameters">
/// The mean deviance, less the deviance at the posterior means of β, log ξ², log φ, log shape, κ and the stretch.
/// </param>
internal sealed record DevianceInformation(double Dic, double EffectiveParameters)
{
    public static DevianceInformation Of(FittedModel fit)
    {
        (SpatialModel model, Draws draws) = fit;
        double Mean(Func<int, double> quantity) => draws.Series(quantity).Average();
        double[] residual = [.. model.Response];
        for (int c = 0; c < draws.Coefficients; c++)
        {
            Vectors.AddScaled(residual, -Mean(d => draws.Beta(d)[c]), model.Design[c]);
        }

        IWhitening system = model.Whitening([residual]);
        if (!system.TryFactorise(model.CorrelationAt(draws.Centre())))
        {
            return new(double.NaN, double.NaN);
        }

        double[] squares = new double[1];
        system.Gram(squares);
        double xi2 = Math.Exp(Mean(d => Math.Log(draws.Xi2(d))));
        double meanDeviance = Mean(draws.Deviance);
        double devianceAtMeans = IntegratedLikelihood.Deviance(residual.Length, xi2, system.LogDeterminant(), squares[0] / xi2);

        // p_D = mean D − D(mean), and DIC = mean D + p_D.
        double effective = meanDeviance - devianceAtMeans;
        return new(meanDeviance + effective, effective);
    }
}
