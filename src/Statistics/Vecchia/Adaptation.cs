using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>How far <see cref="LocalEvidence"/> is believed: two shares from 0 to 1, which shrink it towards the model.</summary>
/// <remarks>
/// Each share minimises the deviance of a sample of the terms' errors, as the evidence around each term predicts them. It is 0 unless
/// that gain is significant, so a stationary field gets plain kriging.
/// </remarks>
internal readonly record struct Adaptation(double Variance, double Direction)
{
    /// <summary>A share must lower the deviance by this much, which in a likelihood-ratio test is four standard errors.</summary>
    private const double SignificantGain = 16;

    /// <summary>The ranges along and across are stretched by at most e^±this, since the evidence is linearised about no stretch.</summary>
    private const double MostStretch = 0.8;

    /// <summary>The shares that are tried. None is 1, or a flat patch would be predicted with certainty.</summary>
    private static readonly double[] Shares = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98];

    /// <summary>Chooses the share of the variance, and then given that, the share of the direction.</summary>
    public static Adaptation Learn(LocalEvidence evidence, ConditioningSets sets, Surroundings surroundings)
    {
        Surroundings.Search search = surroundings.NewSearch();
        LeftOutTerm LeaveOut(int place)
        {
            int row = sets.Order[place];
            Site site = sets.Data.Sites[place];
            Departure departure = evidence.At(site, search(site, row), unseen: row);
            return new(departure.Variance, evidence.Error(row), evidence.PredictedReduction(row, departure));
        }

        double[] sampleWeights = TermWeights.Balanced(sets.Order.Length).Sample(sets.Walk).Values;
        LeftOutTerm[] terms = [.. sets.Walk.Where(place => sampleWeights[place] > 0).Select(LeaveOut)];
        Adaptation scaled = Improve(default, share => new(share, 0), terms);
        return Improve(scaled, share => scaled with { Direction = share }, terms);
    }

    /// <summary>The factor by which the model's variance is multiplied.</summary>
    public double Factor(double localVariance) => 1 + Variance * (localVariance - 1);

    /// <summary>The map that is applied to the lags about a place, before the model sees them.</summary>
    public Metric Stretch(Departure departure)
    {
        double share = Math.Min(Direction, MostStretch / Math.Sqrt(departure.A * departure.A + departure.B * departure.B));
        return Metric.Stretch(share * departure.A, share * departure.B);
    }

    private static Adaptation Improve(Adaptation current, Func<double, Adaptation> withShare, LeftOutTerm[] terms)
    {
        Adaptation best = Shares.Select(withShare).MinBy(candidate => terms.Sum(candidate.Deviance));
        return terms.Sum(best.Deviance) < terms.Sum(current.Deviance) - SignificantGain ? best : current;
    }

    /// <summary>log v + e² / v, for the error e and the variance v that a term has under these shares.</summary>
    private double Deviance(LeftOutTerm term)
    {
        double variance = Factor(term.LocalVariance);
        double error = term.Error - Direction * term.PredictedReduction;
        return Math.Log(variance) + Math.Pow(error, 2) / variance;
    }

    /// <summary>A term's standardised error, and what the evidence around it predicts without its value.</summary>
    private readonly record struct LeftOutTerm(double LocalVariance, double Error, double PredictedReduction);
}
