using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Simulation;

/// <summary>The excursion function of one side of one class bound (Bolin and Lindgren 2015), from joint realisations.</summary>
/// <remarks>
/// Call a place's chance of lying on the other side its doubt. The regions that are tried are nested: all the places up to some doubt. A
/// realisation's critical doubt is the least at which it has a place on the other side, so a region is wholly right in it exactly if its
/// doubts are below that. Of R realisations and the truth, the truth is as likely to have any rank; so a region that is right in k of
/// them is right with probability k / (R + 1).
/// </remarks>
/// <param name="critical">For each realisation, rising.</param>
internal sealed class Excursions(double[] critical)
{
    public const double Confidence = 0.95;

    /// <summary>No region holds a place that is more likely on the other side.</summary>
    public const double GreatestDoubt = 0.5;

    /// <summary>Lowers the critical doubts of a batch's realisations, where they have a target on the other side.</summary>
    /// <param name="doubts">
    /// For each target. One without any doubt can be on the other side by rounding error alone, and does not count.
    /// </param>
    /// <param name="classes">A panel with a row for each target.</param>
    /// <param name="otherSide">The first and last class there.</param>
    [MethodImpl(Simd.Hot)]
    public static void Lower(Span<double> critical, float[] doubts, byte[] classes, (int First, int Last) otherSide)
    {
        double greatest = GreatestDoubt;
        for (int target = 0; target < doubts.Length; target++)
        {
            double doubt = doubts[target];
            if (!(doubt > 0 && doubt < greatest))
            {
                continue;
            }

            greatest = 0;
            for (int r = 0; r < critical.Length; r++)
            {
                int found = classes[target * FieldSimulator.Batch + r];
                critical[r] = found >= otherSide.First && found <= otherSide.Last ? Math.Min(critical[r], doubt) : critical[r];
                greatest = Math.Max(greatest, critical[r]);
            }
        }
    }

    /// <summary>The probability that a place lies on this side, together with every place that is at least as sure to.</summary>
    public double At(float doubt)
    {
        int low = 0;
        int high = critical.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = critical[middle] <= doubt ? (middle + 1, high) : (low, middle);
        }

        return (critical.Length - low) / (critical.Length + 1.0);
    }
}
