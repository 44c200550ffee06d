using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ActorGeo.Statistics.Covariance;

/// <summary>The exact correlation matrix of a panel, in which every station has every time: K = (1 − κ) S ⊗ T + κI.</summary>
/// <remarks>
/// With the eigenvalues tⱼ and vectors V of T, turning each station's series by V leaves an independent field for each j, whose matrix
/// is (1 − κ) tⱼ S + κI. So the work is one small factorisation for each time.
/// </remarks>
internal sealed class KroneckerSystem : IWhitening
{
    /// <summary>The eigenvectors of more times would cost more than Vecchia's approximation.</summary>
    private const int MostTimes = 200;

    private const int MostStations = 600;

    private readonly Site[] _stations;
    private readonly double[] _times;

    /// <summary>For each column, a row for each station and a column for each time.</summary>
    private readonly Matrix<double>[] _panels;

    private readonly Func<Site[], double[][], CorrelationSystem> _open;
    private readonly double[][] _turned;
    private readonly CorrelationSystem _field;
    private readonly double[] _gram;
    private double _logDeterminant;

    private KroneckerSystem(Site[] stations, double[] times, Matrix<double>[] panels, Func<Site[], double[][], CorrelationSystem> open)
    {
        _stations = stations;
        _times = times;
        _panels = panels;
        _open = open;
        _turned = Array.ConvertAll(panels, _ => new double[stations.Length]);
        _field = open(stations, _turned);
        _gram = new double[panels.Length * panels.Length];
    }

    public double Jitter { get; private set; }

    /// <summary>Whether the sites are a whole panel, and one of a size that suits.</summary>
    public static bool Suits(Site[] sites)
    {
        int times = sites.DistinctBy(site => site.T).Count();
        int stations = times is > 1 and <= MostTimes ? sites.DistinctBy(site => site.Place()).Count() : 0;
        return stations is > 1 and <= MostStations && stations * times == sites.Length && sites.Distinct().Count() == sites.Length;
    }

    /// <param name="open">Makes the system of some places and columns.</param>
    public static KroneckerSystem Of(Site[] sites, double[][] columns, Func<Site[], double[][], CorrelationSystem> open)
    {
        var stations = new DistinctSites(Array.ConvertAll(sites, site => site.Place()));
        double[] times = [.. sites.Select(site => site.T).Distinct().Order()];
        Matrix<double> AsPanel(double[] column) =>
            Matrix<double>.Build.DenseOfIndexed(
                stations.Sites.Length,
                times.Length,
                sites.Select((site, row) => (stations.Numbers[row], Array.BinarySearch(times, site.T), column[row]))
            );
        return new(stations.Sites, times, Array.ConvertAll(columns, AsPanel), open);
    }

    /// <param name="model">A nugget, and then one separable structure.</param>
    public bool TryFactorise(CovarianceModel model)
    {
        Structure separable = model.Structures[1];
        double kappa = model.Noise(0) / model.Variance(0);
        Evd<double> inTime = Matrix<double>
            .Build.Dense(_times.Length, _times.Length, (i, j) => separable.Time!.At(_times[i] - _times[j]))
            .Evd(Symmetricity.Symmetric);
        double[] gram = new double[_gram.Length];
        Array.Clear(_gram);
        _logDeterminant = 0;
        Jitter = 0;
        for (int j = 0; j < _times.Length; j++)
        {
            Turn(inTime.EigenVectors, j);
            double sill = (1 - kappa) * Math.Max(inTime.EigenValues[j].Real, Covariance.Jitter.LeastPivot);
            Structure nugget = model.Structures[0] with { Sill = new[,] { { kappa } } };
            if (!_field.TryFactorise(new([nugget, separable with { Sill = new[,] { { sill } }, Time = null }])))
            {
                return false;
            }

            // The field's system is of its correlations, and its variance is sill + κ.
            _field.Gram(gram);
            Vectors.AddScaled(_gram, 1 / (sill + kappa), gram);
            _logDeterminant += _field.LogDeterminant() + _stations.Length * Math.Log(sill + kappa);
            Jitter = Math.Max(Jitter, _field.Jitter);
        }

        return true;
    }

    public double LogDeterminant() => _logDeterminant;

    public void Gram(Span<double> gram) => _gram.CopyTo(gram);

    public IWhitening Fork() => new KroneckerSystem(_stations, _times, _panels, _open);

    /// <summary>Gives the field's system each panel times one eigenvector.</summary>
    private void Turn(Matrix<double> eigenvectors, int j)
    {
        foreach ((Matrix<double> panel, double[] turned) in _panels.Zip(_turned))
        {
            double[] values = panel.AsColumnMajorArray();
            Array.Clear(turned);
            for (int time = 0; time < _times.Length; time++)
            {
                Vectors.AddScaled(turned, eigenvectors[time, j], values.AsSpan(time * turned.Length, turned.Length));
            }
        }
    }
}
