using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Predictive;

/// <summary>A predictive given by equally likely values on the formula's scale, rising.</summary>
internal readonly ref struct SamplePredictive(ReadOnlySpan<double> sorted) : IPredictive
{
    private readonly ReadOnlySpan<double> _sorted = sorted;

    /// <summary>R's type 6, at which a further value falls below with exactly that probability; so intervals cover as they say.</summary>
    public double Quantile(double p)
    {
        double position = Math.Clamp(p * (_sorted.Length + 1) - 1, 0, _sorted.Length - 1);
        return double.Lerp(_sorted[(int)position], _sorted[(int)Math.Ceiling(position)], position - (int)position);
    }

    /// <summary>The share of the values that are at least a threshold.</summary>
    [MethodImpl(Simd.Hot)]
    public double AtLeast(double threshold)
    {
        (int low, int high) = (0, _sorted.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = _sorted[middle] < threshold ? (middle + 1, high) : (low, middle);
        }

        return (double)(_sorted.Length - low) / _sorted.Length;
    }

    /// <summary>Of the values once a transform is undone. Under a negative power they do not exist; one value gives no sd.</summary>
    [MethodImpl(Simd.Hot)]
    public (double Mean, double Sd) Moments(Transform transform)
    {
        // Sums about the median do not cancel.
        double origin = transform.HasMoments ? transform.Invert(_sorted[_sorted.Length / 2]) : double.NaN;
        double sum = 0;
        double squares = 0;
        foreach (double value in _sorted)
        {
            double offset = transform.Invert(value) - origin;
            sum += offset;
            squares += offset * offset;
        }

        return (origin + sum / _sorted.Length, Math.Sqrt(Math.Max(0, squares - sum * sum / _sorted.Length) / (_sorted.Length - 1)));
    }
}
