using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Responses;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using MessagePack;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The columns of a response's summary, in the order of the result files.</summary>
internal enum Statistic
{
    Mean,
    Sd,
    Q025,
    Q500,
    Q975,
    ModelMean,
    ModelSd,
}

/// <summary>What is asked of one response.</summary>
/// <param name="Breaks">On the data's scale; null without classes.</param>
[MessagePackObject]
internal sealed record Question([property: Key(0)] TransformData Transform, [property: Key(1)] double[]? Breaks)
{
    public static Question Of(FormulaResponse response) => new(TransformData.Of(response.Formula.Transform), response.Classes?.Breaks);
}

/// <summary>Turns any predictive of one response into its summary, and the probabilities of its classes.</summary>
internal sealed class Summariser
{
    /// <summary>Smaller probabilities are written as 0.</summary>
    private const double Negligible = 1e-10;

    public Summariser(Question question)
    {
        Transform = question.Transform.ToTransform();
        Thresholds = Array.ConvertAll(question.Breaks ?? [], Transform.Threshold);
    }

    public Transform Transform { get; }

    /// <summary>The class bounds, on the formula's scale.</summary>
    public double[] Thresholds { get; init; }

    /// <summary>
    /// Writes the statistics that are on the data's scale. Quantiles carry over to it exactly, since the transform rises.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static void SummariseOnDataScale<T>(T predictive, Transform transform, Span<double> summary)
        where T : IPredictive, allows ref struct
    {
        (summary[(int)Statistic.Mean], summary[(int)Statistic.Sd]) = predictive.Moments(transform);
        summary[(int)Statistic.Q025] = transform.Invert(predictive.Quantile(0.025));
        summary[(int)Statistic.Q500] = transform.Invert(predictive.Quantile(0.5));
        summary[(int)Statistic.Q975] = transform.Invert(predictive.Quantile(0.975));
    }

    /// <summary>Writes each <see cref="Statistic"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Summarise<T>(T predictive, Span<double> summary)
        where T : IPredictive, allows ref struct
    {
        SummariseOnDataScale(predictive, Transform, summary);
        (summary[(int)Statistic.ModelMean], summary[(int)Statistic.ModelSd]) = predictive.Moments(Transform.Identity);
    }

    /// <summary>P(class c) = P(Z ≥ its lower bound) − P(Z ≥ the next). Without classes, nothing is written.</summary>
    [MethodImpl(Simd.Hot)]
    public void Classify<T>(T predictive, Span<double> probabilities)
        where T : IPredictive, allows ref struct
    {
        double fromLower = 1;
        for (int c = 0; c < probabilities.Length; c++)
        {
            double fromUpper = c < Thresholds.Length ? predictive.AtLeast(Thresholds[c]) : 0;
            probabilities[c] = fromLower - fromUpper < Negligible ? 0 : fromLower - fromUpper;
            fromLower = fromUpper;
        }
    }
}
