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

    /// <param name="directions">The bins of each direction. Those that hold a pair are taken in order.</param>
    public BinCovariance(Site[] sites, IEnumerable<DirectionalBins> directions)
    {
        _sites = sites;
        _pairs = [.. directions.SelectMany(PairsByBin)];
    }

    public double[,] Under(CovarianceModel model, CancellationToken cancellation)
    {
        int n = _sites.Length;
        int stride = Simd.Pad(n);
        var function = new CovarianceFunction(model, Box.Around(_sites));
        double[] x = [.. _sites.Select(site => site.X), .. new double[stride - n]];
        double[] y = [.. _sites.Select(site => site.Y), .. new double[stride - n]];
        double[] sigma = new double[n * stride];
        double[] transposed = new double[n * stride];
        Span<double> Row(double[] matrix, int i) => matrix.AsSpan(i * stride, stride);

        // Σ for a variance of 1, a row at a time.
        for (int i = 0; i < n; i++)
        {
            function.Add(0, 0, new Lags(x, y, _sites[i]), 1, Row(sigma, i));
            Row(sigma, i)[i] = 1;
        }

        // AₖΣ for each bin. A Laplacian has each site's degree on its diagonal, and −1 for each pair.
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
                degrees[i]++;
                degrees[j]++;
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
                double trace = Math.Pow(function.Scales[0], 4) * Vectors.Dot(transposed, products[l]);
                covariance[k, l] = trace / (2.0 * _pairs[k].Length * _pairs[l].Length);
                covariance[l, k] = covariance[k, l];
            }
        }

        return covariance;
    }

    private IEnumerable<(int I, int J)[]> PairsByBin(DirectionalBins bins)
    {
        int Number(Site a, Site b) => (int)bins.Classify<PortableLanes>(a.X - b.X, a.Y - b.Y, a.DistanceTo(b)).First;
        return _sites
            .SelectMany((_, i) => Enumerable.Range(0, i).Select(j => (I: i, J: j)))
            .GroupBy(pair => Number(_sites[pair.I], _sites[pair.J]))
            .Where(bin => bin.Key > 0)
            .OrderBy(bin => bin.Key)
            .Select(bin => bin.ToArray());
    }
}
