using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Predictive;

/// <summary>
/// The predictive of y′ = offset + slope y + ε, with ε independent and normal, jointly with that of y. It can be used again.
/// </summary>
internal sealed class ShiftedPredictive(int draws, double slope, double noiseVariance)
{
    private readonly NormalMixture _shifted = new(draws);
    private readonly AlignedBuffer _covariances = new(draws);

    /// <summary>The chances that y′ is in another class than y, in a lower one and in a higher one; and then of each class of y′.</summary>
    public double[] Changes(NormalMixture present, double offset, double[] thresholds)
    {
        for (int d = 0; d < draws; d++)
        {
            _covariances.Span[d] = slope * present.Variances[d];
            (_shifted.Means[d], _shifted.Variances[d]) = (offset + slope * present.Means[d], slope * _covariances.Span[d] + noiseVariance);
        }

        present.Weights.CopyTo(_shifted.Weights);
        _shifted.Prepare();
        (ClassProbabilities before, ClassProbabilities after) = (new(present, thresholds), new(_shifted, thresholds));
        bool isExact = slope > 0 && noiseVariance < 1e-16 * present.Sd * present.Sd;
        double[] pairs = ClassProbabilities.Pairs(before, after, isExact ? [] : _covariances.Span);
        double Moves(int sign) => Math.Min(1, pairs.Where((_, i) => Math.Sign(i % after.Count - i / after.Count) == sign).Sum());
        return [Math.Min(1, Moves(-1) + Moves(1)), Moves(-1), Moves(1), .. after.ToArray()];
    }
}
