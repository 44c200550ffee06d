using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Some terms under one model and under others very near it: all that a step of Fisher's scoring needs. Those of blocks add.</summary>
/// <param name="Sums">For each model.</param>
/// <param name="Errors">For each two of the others, the products of their changes to the terms' errors, over the variances.</param>
/// <param name="Spreads">The same for their changes to the logarithms of the variances.</param>
/// <param name="Drifts">For each of the others, the sum of those changes.</param>
internal sealed record TermChanges(TermSums[] Sums, double[] Errors, double[] Spreads, double[] Drifts)
{
    /// <param name="contrast">As <see cref="TermSums.Contrast"/> gives it; it need not be exact.</param>
    public static TermChanges Of(TermBlock block, CovarianceFunction[] models, double[] contrast, CancellationToken cancellation)
    {
        TermErrors[] terms = Array.ConvertAll(models, _ => new TermErrors(contrast, block.Sets.Length));
        TermSums[] sums = [.. models.Zip(terms, (model, own) => block.Sum(model, cancellation, own))];
        double[] roots = Array.ConvertAll(block.Weights, Math.Sqrt);
        double[][] errors = new double[models.Length - 1][],
            spreads = new double[models.Length - 1][];
        for (int k = 0; k < errors.Length; k++)
        {
            (errors[k], spreads[k], TermErrors moved) = (new double[roots.Length], new double[roots.Length], terms[k + 1]);
            (double scale, double growth) = (models[0].Scales[0], 2 * Math.Log(models[k + 1].Scales[0] / models[0].Scales[0]));
            for (int t = 0; t < roots.Length; t++)
            {
                errors[k][t] = roots[t] * (moved.Errors[t] - terms[0].Errors[t]) / (scale * Math.Sqrt(terms[0].Variances[t]));
                spreads[k][t] = roots[t] * (growth + Math.Log(moved.Variances[t] / terms[0].Variances[t]));
            }
        }

        static double[] Products(double[][] rows) => [.. rows.SelectMany(a => rows.Select(b => Vectors.Dot(a, b)))];
        return new(sums, Products(errors), Products(spreads), Array.ConvertAll(spreads, spread => Vectors.Dot(spread, roots)));
    }

    public static TermChanges Total(IReadOnlyList<TermChanges> parts)
    {
        double[] Sum(Func<TermChanges, double[]> of) => [.. of(parts[0]).Select((_, i) => parts.Sum(part => of(part)[i]))];
        return new(
            [.. parts[0].Sums.Select((_, m) => TermSums.Total(parts.Select(part => part.Sums[m])))],
            Sum(part => part.Errors),
            Sum(part => part.Spreads),
            Sum(part => part.Drifts)
        );
    }
}

/// <summary>What kriging from its set leaves of each term's residual, and the variance of that for an observation of variance 1.</summary>
/// <param name="contrast">The combination of <see cref="TermBlock.Columns"/> that is the residual.</param>
internal sealed class TermErrors(double[] contrast, int count)
{
    public double[] Errors { get; } = new double[count];

    public double[] Variances { get; } = new double[count];

    /// <param name="innovations">What kriging leaves of each column.</param>
    public void Set(int term, double[] innovations, double variance) =>
        (Errors[term], Variances[term]) = (Vectors.Dot(contrast, innovations), variance);
}
