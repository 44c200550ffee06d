using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Tests.Statistics;

/// <summary>The textbook formulas on MathNet's matrices, which share no code with the kernels.</summary>
internal static class Naive
{
    public static double Matern(double u, double nu) =>
        u == 0 ? 1
        : u > 500 ? 0
        : Math.Pow(u, nu) * SpecialFunctions.BesselK(nu, u) / (Math.Pow(2, nu - 1) * SpecialFunctions.Gamma(nu));

    public static Site[] Sites(int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(_ => new Site(random.NextDouble(), random.NextDouble()))];

    /// <summary>In ranges: the part along the azimuth counts as it is, and the part across it is stretched.</summary>
    public static double Lag(Site a, Site b, CorrelationParameters p)
    {
        double angle = Math.Atan2(b.X - a.X, b.Y - a.Y) - p.Azimuth * Math.PI / 180;
        return p.Phi * a.DistanceTo(b) * (p.Ratio == 1 ? 1 : double.Hypot(Math.Cos(angle), Math.Sin(angle) / p.Ratio));
    }

    public static Matrix<double> Correlations(Site[] sites, CorrelationParameters p) =>
        Matrix<double>.Build.Dense(sites.Length, sites.Length, (i, j) =>
            i == j ? 1 : (1 - p.Kappa) * Matern(Lag(sites[i], sites[j], p), p.Shape)
        );

    public static Vector<double> Correlations(Site[] sites, Site target, CorrelationParameters p) =>
        Vector<double>.Build.Dense(sites.Length, i => (1 - p.Kappa) * Matern(Lag(sites[i], target, p), p.Shape));

    public static Vector<double> Residual(SpatialModel model, double[] beta) =>
        Vector<double>.Build.Dense(model.Response)
        - Matrix<double>.Build.DenseOfColumnArrays(model.Design) * Vector<double>.Build.Dense(beta);

    /// <summary>A field with intercept 2 and slope −1 on a random covariate, and 0.8 on each parent.</summary>
    public static SpatialModel Simulate(
        Site[] sites,
        Priors priors,
        CorrelationParameters truth,
        double xi2,
        Random random,
        params SpatialModel[] parents
    )
    {
        double[][] design =
        [
            [.. sites.Select(_ => 1.0)],
            [.. sites.Select(_ => random.NextDouble())],
            .. parents.Select(parent => parent.Response),
        ];
        Vector<double> field =
            Correlations(sites, truth).Cholesky().Factor
            * Vector<double>.Build.Dense(sites.Length, _ => Normal.Sample(random, 0, Math.Sqrt(xi2)));
        double[] response = [.. field.Select((value, i) => value + 2 - design[1][i] + 0.8 * parents.Sum(parent => parent.Response[i]))];
        return new SpatialModel(sites, design, response, CorrelationFamily.Matern, priors, parents.Length);
    }
}
