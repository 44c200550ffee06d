using ActorGeo.Statistics.Geometry;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Tests.Support;

/// <summary>A Gaussian field with a nugget and an unknown constant mean, by dense textbook algebra. The benchmarks use it too.</summary>
/// <param name="covariance">Of two different places, by their distance.</param>
internal sealed class NaiveField(Func<double, double> covariance, double nugget)
{
    public static Vector<double> Draw(Vector<double> mean, Matrix<double> factor, Random random) =>
        mean + factor * Vector<double>.Build.Dense(mean.Count, _ => Normal.Sample(random, 0, 1));

    /// <summary>Among observations.</summary>
    public Matrix<double> Among(Site[] sites) => Between(sites, sites) + nugget * Matrix<double>.Build.DenseIdentity(sites.Length);

    public double[] Simulate(Site[] sites, double mean, Random random) =>
        [.. Draw(Vector<double>.Build.Dense(sites.Length, mean), Among(sites).Cholesky().Factor, random)];

    /// <summary>Ordinary kriging of new observations: their means, and the covariances of their errors.</summary>
    public (Vector<double> Means, Matrix<double> Covariances) Predict(Site[] sites, double[] values, Site[] targets)
    {
        int n = sites.Length;
        Matrix<double> among = Among(sites);
        Matrix<double> system = Matrix<double>.Build.Dense(n + 1, n + 1, (i, j) => i < n && j < n ? among[i, j] : i == j ? 0 : 1);
        Matrix<double> sides = Between(sites, targets).Stack(Matrix<double>.Build.Dense(1, targets.Length, 1));
        Matrix<double> weights = system.Solve(sides);
        return (
            weights.TransposeThisAndMultiply(Vector<double>.Build.Dense([.. values, 0])),
            Among(targets) - weights.TransposeThisAndMultiply(sides)
        );
    }

    private Matrix<double> Between(Site[] rows, Site[] columns) =>
        Matrix<double>.Build.Dense(rows.Length, columns.Length, (i, j) => covariance(rows[i].DistanceTo(columns[j])));
}
