using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Diagnostics;

/// <param name="Weights">Smoothed, and adding up to 1.</param>
/// <param name="ParetoK">The shape fitted to the tail; infinite when there are too few draws to tell.</param>
/// <param name="LogMeanReciprocal">The log of the weighted mean of 1 / ratio: for leave-one-out, the log predictive density.</param>
internal sealed record ImportanceWeights(double[] Weights, double ParetoK, double LogMeanReciprocal);

/// <summary>
/// Pareto-smoothed importance sampling (Vehtari et al. 2024): the greatest ratios give way to quantiles of a fitted tail.
/// </summary>
internal static class ParetoSmoothing
{
    [MethodImpl(Simd.Hot)]
    public static ImportanceWeights Smooth(double[] logRatios)
    {
        // The tail is the greatest min(S / 5, 3√S) of the S ratios. One more gives its threshold.
        int count = logRatios.Length;
        int length = (int)Math.Ceiling(Math.Min(count / 5.0, 3 * Math.Sqrt(count)));
        int[] top = Greatest(logRatios, Math.Min(count, length + 1));
        double greatest = logRatios[top[^1]];
        double shape = double.PositiveInfinity;

        // Σ weight / ratio, to which each draw outside the tail adds 1.
        double reciprocals = count;
        double[] weights = new double[count];
        for (int d = 0; d < count; d++)
        {
            weights[d] = Math.Exp(logRatios[d] - greatest);
        }

        double cutoff = weights[top[0]];
        double[] excesses = [.. top.Skip(1).Select(d => weights[d] - cutoff)];

        // The fit divides by the excesses' first quartile.
        if (length >= 5 && excesses[(length + 2) / 4 - 1] > 0)
        {
            (shape, double scale) = FitTail(excesses);
            for (int rank = 0; rank < length; rank++)
            {
                // The fitted distribution's quantile at this rank, truncated at the greatest raw ratio.
                double smoothed = Math.Min(1, cutoff + scale * double.ExpM1(-shape * Math.Log(1 - (rank + 0.5) / length)) / shape);
                reciprocals += smoothed / weights[top[rank + 1]] - 1;
                weights[top[rank + 1]] = smoothed;
            }
        }

        double total = 0;
        foreach (double weight in weights)
        {
            total += weight;
        }

        foreach (ref double weight in weights.AsSpan())
        {
            weight /= total;
        }

        return new ImportanceWeights(weights, shape, Math.Log(reciprocals / total) - greatest);
    }

    /// <summary>The indices of the greatest values, rising.</summary>
    [MethodImpl(Simd.Hot)]
    private static int[] Greatest(double[] values, int count)
    {
        var heap = new PriorityQueue<int, double>(count);
        double least = double.NegativeInfinity;
        for (int i = 0; i < values.Length; i++)
        {
            if (i < count)
            {
                heap.Enqueue(i, values[i]);
            }
            else if (values[i] > least)
            {
                heap.EnqueueDequeue(i, values[i]);
                heap.TryPeek(out _, out least);
            }
        }

        return [.. Enumerable.Range(0, count).Select(_ => heap.Dequeue())];
    }

    /// <summary>
    /// The generalised Pareto estimator of Zhang and Stephens (2009), with the shape shrunk by ten observations towards ½.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static (double Shape, double Scale) FitTail(double[] sorted)
    {
        int n = sorted.Length;
        int points = 30 + (int)Math.Sqrt(n);
        double[] thetas = new double[points];
        double[] logLikelihoods = new double[points];

        // The profile likelihood of θ = −shape / scale, on a grid of its prior's quantiles.
        for (int j = 0; j < points; j++)
        {
            thetas[j] = 1 / sorted[^1] + (1 - Math.Sqrt(points / (j + 0.5))) / (3 * sorted[(n + 2) / 4 - 1]);
            double k = ShapeAt(thetas[j], sorted);
            logLikelihoods[j] = n * (Math.Log(-thetas[j] / k) - k - 1);
        }

        double best = logLikelihoods.Max();
        double[] posterior = [.. logLikelihoods.Select(value => Math.Exp(value - best))];
        double theta = Vectors.Dot(posterior, thetas) / posterior.Sum();
        double shape = ShapeAt(theta, sorted);
        return ((n * shape + 5) / (n + 10), -shape / theta);
    }

    [MethodImpl(Simd.Hot)]
    private static double ShapeAt(double theta, double[] excesses)
    {
        double[] logs = new double[excesses.Length];
        Array.Fill(logs, 1);
        Vectors.AddScaled(logs, -theta, excesses);
        Vectors.Logarithms(logs);
        return logs.Average();
    }
}
