using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Bayes;

/// <summary>The greatest errors at the probes.</summary>
/// <param name="Probability">Of any class between two thresholds.</param>
/// <param name="Quantile">Of the 2.5, 50 and 97.5% quantiles, in standard deviations of the predictive.</param>
internal readonly record struct Accuracy(double Probability, double Quantile)
{
    /// <summary>A third of the 0.003 and 0.02 that a map should keep to, since its worst target is worse than the worst probe.</summary>
    public static Accuracy Wanted => new(0.001, 0.007);

    /// <param name="errors">One for each functional.</param>
    public static Accuracy Of(Functional[] functionals, double[] errors)
    {
        double probability = 0;
        double quantile = 0;
        Interval span = default;
        for (int f = 0; f < errors.Length; f++)
        {
            if (!functionals[f].IsMoment)
            {
                // A class's probability is a difference of two values of a distribution function, which is exact at both its ends.
                span = functionals[f].Distribution == f ? default : span;
                span = new(Math.Min(span.Low, errors[f]), Math.Max(span.High, errors[f]));
                probability = Math.Max(probability, span.Width);

                // An error ε in F(t) moves the quantile by ε / f(t).
                quantile = Math.Max(quantile, Math.Abs(errors[f]) / functionals[f].Density);
            }
        }

        return new(probability, quantile);
    }
}
