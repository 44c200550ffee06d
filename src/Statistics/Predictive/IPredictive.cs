using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Predictive;

/// <summary>The distribution of a response at one place, on its formula's scale.</summary>
internal interface IPredictive
{
    double Quantile(double p);

    /// <summary>P(Z ≥ threshold).</summary>
    double AtLeast(double threshold);

    /// <summary>Once a transform is undone. Both are NaN where it has no moments.</summary>
    (double Mean, double Sd) Moments(Transform transform);
}
