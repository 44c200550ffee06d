using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using MessagePack;

namespace ActorGeo.Analyses.Validation;

/// <summary>One response at one point that the fit did not see. All but the two for the data are on the scale of the validation.</summary>
/// <remarks>Saved fits hold this layout.</remarks>
[MessagePackObject]
internal sealed record Verdict(
    [property: Key(0)] double Observed,
    [property: Key(1)] double Mean,
    [property: Key(2)] double Sd,
    [property: Key(3)] double Lower,
    [property: Key(4)] double Upper,
    [property: Key(5)] double Crps,
    [property: Key(6)] double LogDensity,
    [property: Key(7)] double ParetoK,
    [property: Key(8)] double DataMean,
    [property: Key(9)] double DataCrps
)
{
    public static Verdict None { get; } =
        Of(new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN, double.NaN), new(double.NaN, double.NaN));

    /// <summary>The randomised quantile residual, where the predictive is far from normal; otherwise null.</summary>
    [Key(10)]
    public double? QuantileResidual { get; init; }

    /// <summary>For a linked response, the probability of more than zero, or of a success in one trial.</summary>
    [Key(11)]
    public double? Chance { get; init; }

    /// <summary>Whether the response was both observed and predicted.</summary>
    [IgnoreMember]
    public bool IsScored => !double.IsNaN(Observed + Mean);

    public static Verdict Of(ForecastScore s, DataScore onDataScale, double logDensity = double.NaN, double paretoK = double.NaN) =>
        new(s.Observed, s.Mean, s.Sd, s.Lower, s.Upper, s.Crps, logDensity, paretoK, onDataScale.Mean, onDataScale.Crps);

    public ForecastScore ToScore() => new(Observed, Mean, Sd, Lower, Upper, Crps);

    /// <summary>It has no standard deviation, which no score needs.</summary>
    public ForecastScore ToDataScore(Transform transform) =>
        new(transform.Invert(Observed), DataMean, double.NaN, transform.Invert(Lower), transform.Invert(Upper), DataCrps);
}
