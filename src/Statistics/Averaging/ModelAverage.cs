using System.Globalization;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Averaging;

/// <summary>
/// The scale (z + Offset)^Power on which a model of an average takes the data to be normal; the logarithm at a power of 0.
/// </summary>
internal readonly record struct PowerScale(double Power, double Offset)
{
    public static PowerScale Plain => new(1, 0);

    /// <summary>The plain scale has no offset.</summary>
    public static PowerScale Of(double power, double offset) => power == 1 ? Plain : new(power, offset);

    /// <summary>From the formula's scale to this one.</summary>
    public Transform Transform => After(Transform.Identity);

    /// <summary>From the data's scale to this one. Unless this is the plain scale, the formula's must be linear.</summary>
    public Transform After(Transform formula) =>
        Power == 1 ? formula
        : Power == 0 ? formula.Plus(Offset).Logarithm()
        : formula.Plus(Offset).RaisedTo(Power);

    public Observations Apply(Observations data)
    {
        if (Power == 1)
        {
            return data;
        }

        double[] values = Array.ConvertAll(data.Responses[0].Values, Transform.Apply);
        return data with { Responses = [data.Responses[0] with { Values = values, Mean = values.Average() }] };
    }
}

/// <summary>One of the models whose kriging is averaged. A job with one model has one, on the plain scale.</summary>
internal sealed record AveragedModel(CovarianceModel Model, PowerScale Scale, double Weight)
{
    public static AveragedModel Only(CovarianceModel model) => new(model, PowerScale.Plain, 1);
}

/// <summary>Which scales and models an average holds, and with what weights.</summary>
internal static class ModelAverage
{
    /// <summary>Fewer values cannot tell one scale from another.</summary>
    private const int LeastForScales = 15;

    /// <summary>The plain scale; and for values that are never negative, the square root, the fourth root and the logarithm.</summary>
    /// <remarks>An offset lifts the least value to a tenth of the median positive one, so that zeros do not become outliers.</remarks>
    public static PowerScale[] Scales(Observations data)
    {
        ObservedResponse response = data.Responses[0];
        if (response.Values.Length < LeastForScales || response.Values.Min() < 0 || response.Values.Distinct().Count() < 5)
        {
            return [PowerScale.Plain];
        }

        double lift = Math.Max(0, 0.1 * response.Values.Where(value => value > 0).Median() - response.Values.Min());

        // Two digits, so that a user can write it in a formula.
        double offset = double.Parse(lift.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        bool LeavesResiduals(PowerScale scale) =>
            new OrthonormalBasis([.. response.Design, scale.Apply(data).Responses[0].Values]).FirstDependent is null;
        return [PowerScale.Plain, .. new[] { 0.5, 0.25, 0 }.Select(power => new PowerScale(power, offset)).Where(LeavesResiduals)];
    }

    /// <summary>Weights in proportion to CRPS^(−2n), from the mean CRPS of leaving out each of n rows.</summary>
    /// <remarks>
    /// A normal likelihood is proportional to σ^(−n), and a CRPS to σ. Unlike a likelihood, the CRPS needs no density, so zeros and
    /// repeated values do not mislead it. It tells scales apart about half as sharply, hence the 2.
    /// </remarks>
    public static double[] ScaleWeights(double[] meanCrps, int rows) =>
        meanCrps.All(crps => crps > 0)
            ? Weighting.Normalise(Array.ConvertAll(meanCrps, crps => -2 * rows * Math.Log(crps)))
            : [1, .. new double[meanCrps.Length - 1]];

    /// <summary>The posterior probability of each of <see cref="ModelClass.All"/>.</summary>
    public static double[] ClassWeights(IEnumerable<double> logEvidences, IEnumerable<ModelClass> classes) =>
        Weighting.Normalise([.. logEvidences.Zip(classes, (evidence, one) => evidence + Math.Log(one.PriorProbability))]);

    /// <summary>At most so many models, spread evenly over the scales, the classes and each class's draws.</summary>
    /// <param name="draws">For each class and each scale, the same correlations with that scale's sills.</param>
    public static AveragedModel[] Choose(
        PowerScale[] scales,
        double[] scaleWeights,
        double[] classWeights,
        CovarianceModel[][][] draws,
        int count
    )
    {
        (int Class, int Draw)[] all = [.. draws.SelectMany((own, c) => own[0].Select((_, d) => (c, d)))];
        int[] correlations = Weighting.Systematic(
            Array.ConvertAll(all, one => classWeights[one.Class] / draws[one.Class][0].Length),
            count
        );

        // The scales are scattered, so that each meets all the classes.
        return
        [
            .. Weighting
                .Scatter(Weighting.Systematic(scaleWeights, count))
                .Zip(correlations, (scale, correlation) => (Scale: scale, Correlation: correlation))
                .CountBy(pair => pair)
                .OrderBy(same => same.Key)
                .Select(same => new AveragedModel(
                    draws[all[same.Key.Correlation].Class][same.Key.Scale][all[same.Key.Correlation].Draw],
                    scales[same.Key.Scale],
                    (double)same.Value / count
                )),
        ];
    }
}
