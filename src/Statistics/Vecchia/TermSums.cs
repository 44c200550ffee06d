using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>All that the likelihood and the trend need of some terms, under a correlation matrix R. Sums of blocks add.</summary>
/// <param name="LogDeterminant">log |R|.</param>
/// <param name="Products">The lower triangle of [X y]ᵀ R⁻¹ [X y], row by row in a square.</param>
internal sealed record TermSums(double LogDeterminant, double[] Products, double Jitter = 0)
{
    /// <summary>The columns of X, and one more.</summary>
    public int Order => (int)Math.Round(Math.Sqrt(Products.Length));

    public static TermSums Total(IEnumerable<TermSums> parts) =>
        parts.Aggregate(
            (a, b) =>
                new(a.LogDeterminant + b.LogDeterminant, [.. a.Products.Zip(b.Products, (x, y) => x + y)], Math.Max(a.Jitter, b.Jitter))
        );

    /// <summary>The Cholesky factor of the products. A slight ridge gives a term that the data lacks a vast variance.</summary>
    public double[] Factor()
    {
        double[] factor = [.. Products];
        for (int k = 0; k < Order; k++)
        {
            factor[k * Order + k] += 1e-12 * factor[k * Order + k] + 1e-100;
        }

        return SmallCholesky.TryFactorise(factor, Order)
            ? factor
            : throw new ArithmeticException("The trend's information is not positive definite.");
    }

    /// <summary>Minus the trend's coefficients, and then 1: the combination of [X y] that is the residual.</summary>
    public double[] Contrast()
    {
        double[] factor = Factor(),
            contrast = [.. new double[Order - 1], factor[^1]];
        SmallCholesky.SolveUpper(factor, Order, contrast);
        return contrast;
    }

    /// <param name="scale">The standard deviation of an observation under the model.</param>
    public LikelihoodParts ToParts(double scale)
    {
        double[] factor = Factor();
        return new(scale, LogDeterminant, Math.Pow(factor[^1] / scale, 2), 2 * SmallCholesky.LogDeterminant(factor, Order, Order - 1));
    }
}
