using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The covariance between the bins of Matheron's estimator, for a Gaussian field at given sites.</summary>
/// <remarks>
/// Bin k estimates zᵀAₖz / 2Nₖ, where Aₖ is the Laplacian of the graph of its Nₖ pairs. So bins k and l have covariance
/// tr(AₖΣAₗΣ) / 2NₖNₗ.
/// </remarks>
internal sealed class BinCovariance
{
    /// <summary>The most that the bins times the square of the sites may be: that many numbers are held.</summary>
    public const long MostValues = 20_000_000;

    private readonly Site[] _sites;
    private readonly (int I, int J)[][] _pairs;

    /// <param name="directions">Their bins that hold a pair are taken in order.</param>
    public BinCovariance(Site[] sites, IEnumerable<DirectionalBins> directions)
    {
        int Number(DirectionalBins bins, Site a, Site b) => (int)bins.Classify<PortableLanes>(a.X - b.X, a.Y - b.Y, a.DistanceTo(b)).First;
        _sites = sites;
        _pairs =
        [
            .. directions.SelectMany(bins =>
                sites
                    .SelectMany((_, i) => Enumerable.Range(0, i).Select(j => (I: i, J: j)))
                    .GroupBy(pair => Number(bins, sites[pair.I], sites[pair.J]))
                    .Where(bin => bin.Key > 0)
                    .OrderBy(bin => bin.Key)
                    .Select(bin => bin.ToArray())
            ),
        ];
    }

    public double[,] Under(CovarianceModel model, CancellationToken cancellation)
    {
        int n = _sites.Length,
            stride = Simd.Pad(n);
        var function = new CovarianceFunction(model, Box.Around(_sites));
        double[] x = [.. _sites.Select(site => site.X), .. new double[stride - n]],
            y = [.. _sites.Select(site => site.Y), .. new double[stride - n]];
        double[] sigma = new double[n * stride],
            transposed = new double[n * stride];
        Span<double> Row(double[] matrix, int i) => matrix.AsSpan(i * stride, stride);
        for (int i = 0; i < n; i++)
        {
            function.Add(0, 0, new Lags(x, y, _sites[i]), 1, Row(sigma, i));
            Row(sigma, i)[i] = 1;
        }

        double[][] products = new double[_pairs.Length][];
        double[,] covariance = new double[_pairs.Length, _pairs.Length];
        for (int k = 0; k < _pairs.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            products[k] = new double[n * stride];
            int[] degrees = new int[n];
            foreach ((int i, int j) in _pairs[k])
            {
                Vectors.AddScaled(Row(products[k], i), -1, Row(sigma, j));
                Vectors.AddScaled(Row(products[k], j), -1, Row(sigma, i));
                (degrees[i], degrees[j]) = (degrees[i] + 1, degrees[j] + 1);
            }

            for (int i = 0; i < n; i++)
            {
                Vectors.AddScaled(Row(products[k], i), degrees[i], Row(sigma, i));
                for (int j = 0; j < n; j++)
                {
                    transposed[j * stride + i] = products[k][i * stride + j];
                }
            }

            for (int l = 0; l <= k; l++)
            {
                covariance[k, l] = covariance[l, k] =
                    Math.Pow(function.Scales[0], 4) * Vectors.Dot(transposed, products[l]) / (2.0 * _pairs[k].Length * _pairs[l].Length);
            }
        }

        return covariance;
    }
}
