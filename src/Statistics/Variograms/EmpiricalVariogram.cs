using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Statistics.Variograms;

/// <param name="Distance">The mean over the bin's pairs.</param>
internal readonly record struct VariogramBin(long Pairs, double Distance, double Gamma);

internal static class EmpiricalVariogram
{
    /// <summary>Matheron's estimator, half the mean squared difference, in equal bins (low, high]. Empty bins are left out.</summary>
    public static VariogramBin[] Classical(Site[] sites, double[] values, double cutoff, int count)
    {
        var sums = new VariogramBin[count];
        for (int i = 0; i < sites.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double h = sites[i].DistanceTo(sites[j]),
                    difference = values[i] - values[j];
                if (h > 0 && h <= cutoff)
                {
                    ref VariogramBin sum = ref sums[Math.Min(count, (int)Math.Ceiling(h * count / cutoff)) - 1];
                    sum = new(sum.Pairs + 1, sum.Distance + h, sum.Gamma + difference * difference / 2);
                }
            }
        }

        return
        [
            .. sums.Where(sum => sum.Pairs > 0).Select(sum => new VariogramBin(sum.Pairs, sum.Distance / sum.Pairs, sum.Gamma / sum.Pairs)),
        ];
    }
}
