using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Integration;

namespace ActorGeo.Statistics.Kriging;

/// <summary>A block, as a rule of quadrature: offsets from its centre, with weights that add up to 1.</summary>
internal sealed record BlockSupport(Site[] Offsets, double[] Weights)
{
    public static BlockSupport Point { get; } = new([default], [1]);

    /// <summary>The Gauss-Legendre rule with <paramref name="order"/> nodes on each side.</summary>
    public static BlockSupport Rectangle(double width, double height, int order)
    {
        var rule = new GaussLegendreRule(-0.5, 0.5, order);
        return Product(rule, order, j => rule.Weights[j], (node, j) => new(width * node, height * rule.Abscissas[j]));
    }

    /// <summary>Rings at the Gauss-Legendre nodes of the squared radius, with about order² points in all.</summary>
    public static BlockSupport Disc(double radius, int order) =>
        Product(
            new GaussLegendreRule(0, 1, Math.Max(2, order / 2)),
            2 * order,
            _ => 0.5 / order,
            (node, j) =>
                new(radius * Math.Sqrt(node) * double.CosPi((j + 0.5) / order), radius * Math.Sqrt(node) * double.SinPi((j + 0.5) / order))
        );

    /// <summary>Adds the mean covariance between some sites and this block, placed at a centre.</summary>
    public void AddCovariances(CovarianceFunction covariance, int a, int b, in Lags fromCentre, Span<double> destination)
    {
        for (int k = 0; k < Offsets.Length; k++)
        {
            covariance.Add(a, b, fromCentre.From(Offsets[k]), Weights[k], destination);
        }
    }

    /// <summary>The variance of a response's average over the block: Σ Σ wᵢ wⱼ C(sᵢ − sⱼ).</summary>
    public double Variance(CovarianceFunction covariance, int a)
    {
        int length = Simd.Pad(Offsets.Length);
        double[] x = new double[length];
        double[] y = new double[length];
        double[] means = new double[length];
        for (int k = 0; k < Offsets.Length; k++)
        {
            (x[k], y[k]) = Offsets[k];
        }

        AddCovariances(covariance, a, a, new Lags(x, y, default), means);
        return Vectors.Dot(Weights, means);
    }

    private static BlockSupport Product(GaussLegendreRule rule, int count, Func<int, double> weight, Func<double, int, Site> offset) =>
        new(
            [.. rule.Abscissas.SelectMany(node => Enumerable.Range(0, count).Select(j => offset(node, j)))],
            [.. rule.Weights.SelectMany(first => Enumerable.Range(0, count).Select(j => first * weight(j)))]
        );
}
