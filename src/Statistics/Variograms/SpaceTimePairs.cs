using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>Classes of lags in space and time. Lag k holds the differences in time within half a step of k steps.</summary>
/// <param name="Lags">The last lag; 0 for data without times.</param>
internal readonly record struct SpaceTimeBins(DistanceBins Distances, double Step, int Lags)
{
    /// <summary>Each lag has a class for the pairs at one site, and then one for each bin.</summary>
    public int Count => (Lags + 1) * (Distances.Count + 1);

    /// <summary>The sums of one lag's bins, from that of the pairs at one site.</summary>
    public PairSums At(PairSums all, int lag) => new(all.Values.AsSpan(lag * all.Values.Length / (Lags + 1), Width).ToArray());

    private int Width => (Distances.Count + 1) * PairSums.Fields;
}

/// <summary>As a <see cref="PairWalker"/>, for sites that have times or lie on the sphere.</summary>
/// <remarks>The sites are in the order of their times, so the pairs beyond the last lag are never visited.</remarks>
internal sealed class SpaceTimePairs
{
    private readonly Site[] _sites;
    private readonly double[] _u;
    private readonly double[] _v;

    public SpaceTimePairs(Site[] sites, double[] u, double[] v)
    {
        int[] order = [.. Enumerable.Range(0, sites.Length).OrderBy(i => sites[i].T)];
        _sites = sites.At(order);
        _u = u.At(order);
        _v = v.At(order);
    }

    /// <summary>The sums over the pairs of different sites at one time, or within half a usual step of it.</summary>
    public PairSums Simultaneous(DistanceBins bins) =>
        Sum(new(bins, TimeScales.Vary(_sites) ? TimeScales.Of(_sites).Step : 1, 0), robust: false, 0, 1, default).WithoutFirst();

    /// <inheritdoc cref="PairWalker.Sum{TClasses}(TClasses, bool, int, int, CancellationToken)"/>
    [MethodImpl(Simd.Hot)]
    public PairSums Sum(SpaceTimeBins bins, bool robust, int part, int parts, CancellationToken cancellation)
    {
        (double cutoff, int count) = bins.Distances;
        double[] sums = new double[bins.Count * PairSums.Fields];
        for (int i = part; i < _sites.Length; i += parts)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int j = i + 1; j < _sites.Length; j++)
            {
                double lag = Math.Ceiling((_sites[j].T - _sites[i].T) / bins.Step - 0.5);
                if (lag > bins.Lags)
                {
                    break;
                }

                double h = _sites[i].DistanceTo(_sites[j]);
                if (h > cutoff)
                {
                    continue;
                }

                // Comparing products settles a distance that lies on a bound.
                double nearest = Math.Round(h * count / cutoff);
                int bin = (int)(nearest * cutoff < h * count ? nearest + 1 : nearest);
                Span<double> totals = sums.AsSpan(((int)lag * (count + 1) + bin) * PairSums.Fields, PairSums.Fields);
                totals[0]++;
                totals[1] += h;
                totals[2] += robust ? Math.Sqrt(Math.Abs(_u[j] - _u[i])) : (_u[j] - _u[i]) * (_v[j] - _v[i]);
                totals[3] += _u[i] * _v[j] + _u[j] * _v[i];
            }
        }

        return new(sums);
    }
}
