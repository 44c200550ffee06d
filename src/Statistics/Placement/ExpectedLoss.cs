using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Placement;

/// <summary>
/// The loss at each target of one normal response, expected before new stations are read, which will explain part of its variance.
/// </summary>
internal sealed class ExpectedLoss
{
    private const int Steps = 32;

    private readonly double[] _variances;

    /// <summary>For each target, its loss at even steps of ρ from 0 to 1. It is null for the loss that is the variance.</summary>
    private readonly double[]? _table;

    private readonly double _meanVariance;

    /// <param name="thresholds">
    /// The class bounds, for the chance of a wrong class; null for the variance, as a share of its present mean.
    /// </param>
    public ExpectedLoss(double[] means, double[] sds, double[]? thresholds)
    {
        _variances = Array.ConvertAll(sds, sd => sd * sd);
        _meanVariance = _variances.Average();
        _table = thresholds is null
            ? null
            : [.. means.Zip(sds).SelectMany(target => Misclassification(target.First, target.Second, thresholds))];
    }

    /// <param name="explained">The part of the target's variance that the new stations explain.</param>
    [MethodImpl(Simd.Inline)]
    public double At(int target, double explained)
    {
        double variance = _variances[target];
        if (!(variance > 0))
        {
            return 0;
        }

        if (_table is null)
        {
            return double.MaxNative(0, variance - explained) / _meanVariance;
        }

        double position = Steps * Math.Sqrt(double.MinNative(explained / variance, 1 - 1e-12));
        int at = target * (Steps + 1) + (int)position;
        return _table[at] + (position - (int)position) * (_table[at + 1] - _table[at]);
    }

    /// <summary>The sum over the bounds of the chance that the truth and the new mean lie on different sides.</summary>
    /// <remarks>
    /// Those two are normal, with a correlation ρ whose square is the explained share. For a bound h standard deviations from the present
    /// mean, the chance is (1 / π) ∫ exp(−h² / 2 cos² θ) dθ from 0 to arccos ρ, which is twice Owen's T. Simpson's rule gives each step.
    /// </remarks>
    private static double[] Misclassification(double mean, double sd, double[] thresholds)
    {
        double[] losses = new double[Steps + 1];
        double[] squares = [.. thresholds.Select(threshold => Math.Pow((threshold - mean) / sd, 2)).Where(square => square < 50)];
        double Integrand(double theta) => squares.Sum(square => Math.Exp(-square / (2 * Math.Pow(Math.Cos(theta), 2)))) / Math.PI;
        for (int step = Steps - 1; step >= 0 && squares.Length > 0; step--)
        {
            double from = Math.Acos((step + 1.0) / Steps);
            double to = Math.Acos((double)step / Steps);
            losses[step] = losses[step + 1] + (to - from) / 6 * (Integrand(from) + 4 * Integrand((from + to) / 2) + Integrand(to));
        }

        return losses;
    }
}
