using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>All that the likelihood and the trend need of some terms, under a correlation matrix R. Sums of blocks add.</summary>
/// <param name="LogDeterminant">log |R|.</param>
/// <param name="Products">The lower triangle of [X y]ᵀ R⁻¹ [X y], row by row in a square.</param>
internal sealed record TermSums(double LogDeterminant, double[] Products, double Jitter = 0)
{
    /// <summary>The number of columns of [X y].</summary>
    public int Order => (int)Math.Round(Math.Sqrt(Products.Length));

    public static TermSums Total(IEnumerable<TermSums> parts) => parts.Aggregate((total, part) => total.Plus(part));

    /// <summary>The Cholesky factor of the products. A slight ridge gives a coefficient that the data lacks a vast variance.</summary>
    public double[] Factor()
    {
        double[] factor = [.. Products];
        for (int k = 0; k < Order; k++)
        {
            // The relative part outweighs rounding error, and the absolute part serves a column of zeros.
            factor[k * Order + k] += 1e-12 * factor[k * Order + k] + 1e-100;
        }

        return SmallCholesky.TryFactorise(factor, Order)
            ? factor
            : throw new ArithmeticException("The trend's information is not positive definite.");
    }

    /// <summary>Minus the trend's coefficients, and then 1: the combination of [X y] that is the residual.</summary>
    public double[] Contrast()
    {
        // The last row of the factor L is [bᵀ s], where Lₓᵀβ = b. So Lᵀ[−β 1] is [0 s].
        double[] factor = Factor();
        double[] contrast = [.. new double[Order - 1], factor[^1]];
        SmallCholesky.SolveUpper(factor, Order, contrast);
        return contrast;
    }

    /// <param name="scale">The standard deviation of an observation under the model.</param>
    public LikelihoodParts ToParts(double scale)
    {
        double[] factor = Factor();
        double residualSquares = Math.Pow(factor[^1] / scale, 2);
        double trendLogDeterminant = 2 * SmallCholesky.LogDeterminant(factor, Order, Order - 1);
        return new(scale, LogDeterminant, residualSquares, trendLogDeterminant);
    }

    private TermSums Plus(TermSums other) =>
        new(LogDeterminant + other.LogDeterminant, [.. Products.Zip(other.Products, (x, y) => x + y)], Math.Max(Jitter, other.Jitter));
}
