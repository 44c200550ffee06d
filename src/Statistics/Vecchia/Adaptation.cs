using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>How far <see cref="LocalEvidence"/> is believed, from 0 to 1.</summary>
/// <remarks>
/// Each share is the one that best foretells the errors of a sample of terms from the evidence around them. It is 0 unless that gain is
/// clear, so a field that is alike everywhere gets plain kriging.
/// </remarks>
internal readonly record struct Adaptation(double Variance, double Direction)
{
    /// <summary>Of the deviance: four standard errors.</summary>
    private const double ClearGain = 16;

    /// <summary>The ranges along and across are stretched by at most e^±this.</summary>
    private const double MostStretch = 0.8;

    /// <summary>Never all, or a flat patch would be certain.</summary>
    private static readonly double[] Shares = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98];

    public static Adaptation Learn(LocalEvidence evidence, ConditioningSets sets, Surroundings surroundings)
    {
        Surroundings.Search search = surroundings.NewSearch();
        double[] sample = TermWeights.Balanced(sets.Order.Length).Sample(sets.Walk).Values;
        (double Variance, double Error, double Mended)[] trials =
        [
            .. sets
                .Walk.Where(place => sample[place] > 0)
                .Select(place =>
                {
                    (int row, Site site) = (sets.Order[place], sets.Data.Sites[place]);
                    Departure departure = evidence.At(site, search(site, row), row);
                    (double error, double mended) = evidence.Of(row, departure);
                    return (departure.Variance, error, mended);
                }),
        ];
        double Deviance(Adaptation shares) =>
            trials.Sum(trial =>
                Math.Log(shares.Factor(trial.Variance))
                + Math.Pow(trial.Error - shares.Direction * trial.Mended, 2) / shares.Factor(trial.Variance)
            );
        Adaptation Improve(Adaptation plain, Func<double, Adaptation> with) =>
            Shares.Select(with).MinBy(Deviance) is var best && Deviance(best) < Deviance(plain) - ClearGain ? best : plain;
        Adaptation scaled = Improve(default, share => new(share, 0));
        return Improve(scaled, share => scaled with { Direction = share });
    }

    /// <summary>By which the model's variance is multiplied.</summary>
    public double Factor(double localVariance) => 1 + Variance * (localVariance - 1);

    /// <summary>Of the lags about a place, before the model sees them.</summary>
    public Metric Stretch(Departure departure)
    {
        double share = Math.Min(Direction, MostStretch / Math.Sqrt(departure.A * departure.A + departure.B * departure.B));
        return Metric.Stretch(share * departure.A, share * departure.B);
    }
}
