using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Some terms under one model and under perturbations of it: all that a step of <see cref="FisherScoring"/> needs.</summary>
/// <remarks>Δⱼ is perturbation j's change to a term's error e or variance v. Sums are weighted, and those of blocks add.</remarks>
/// <param name="Sums">The sums under the model, and then under each perturbation.</param>
/// <param name="ErrorProducts">Σ Δⱼe Δₖe / v, row by row.</param>
/// <param name="LogVarianceProducts">Σ Δⱼ log v Δₖ log v, row by row.</param>
/// <param name="LogVarianceSums">Σ Δⱼ log v.</param>
internal sealed record TermChanges(TermSums[] Sums, double[] ErrorProducts, double[] LogVarianceProducts, double[] LogVarianceSums)
{
    /// <param name="contrast">As <see cref="TermSums.Contrast"/> gives it; it need not be exact.</param>
    public static TermChanges Of(TermBlock block, CovarianceFunction[] models, double[] contrast, CancellationToken cancellation)
    {
        TermErrors[] terms = Array.ConvertAll(models, _ => new TermErrors(contrast, block.Sets.Length));
        TermSums[] sums = [.. models.Zip(terms, (model, own) => block.Sum(model, cancellation, own))];
        TermErrors plain = terms[0];
        double scale = models[0].Scales[0];

        // Each change carries the root of its term's weight, so that a dot product is a weighted sum.
        double[] rootWeights = Array.ConvertAll(block.Weights, Math.Sqrt);
        double[][] errorChanges = new double[models.Length - 1][];
        double[][] logVarianceChanges = new double[models.Length - 1][];
        for (int j = 0; j < errorChanges.Length; j++)
        {
            TermErrors perturbed = terms[j + 1];

            // The terms' variances are shares of an observation's, which the perturbation changes too.
            double logSillChange = 2 * Math.Log(models[j + 1].Scales[0] / scale);
            errorChanges[j] = new double[rootWeights.Length];
            logVarianceChanges[j] = new double[rootWeights.Length];
            for (int t = 0; t < rootWeights.Length; t++)
            {
                errorChanges[j][t] = rootWeights[t] * (perturbed.Errors[t] - plain.Errors[t]) / (scale * Math.Sqrt(plain.Variances[t]));
                logVarianceChanges[j][t] = rootWeights[t] * (logSillChange + Math.Log(perturbed.Variances[t] / plain.Variances[t]));
            }
        }

        double[] logVarianceSums = Array.ConvertAll(logVarianceChanges, changes => Vectors.Dot(changes, rootWeights));
        return new(sums, Gram(errorChanges), Gram(logVarianceChanges), logVarianceSums);
    }

    public static TermChanges Total(IReadOnlyList<TermChanges> parts)
    {
        double[] Sum(Func<TermChanges, double[]> of) => [.. of(parts[0]).Select((_, i) => parts.Sum(part => of(part)[i]))];
        return new(
            [.. parts[0].Sums.Select((_, m) => TermSums.Total(parts.Select(part => part.Sums[m])))],
            Sum(part => part.ErrorProducts),
            Sum(part => part.LogVarianceProducts),
            Sum(part => part.LogVarianceSums)
        );
    }

    private static double[] Gram(double[][] rows) => [.. rows.SelectMany(a => rows.Select(b => Vectors.Dot(a, b)))];
}

/// <summary>What kriging from its set leaves of each term's residual, and the variance of that for an observation of variance 1.</summary>
/// <param name="contrast">The combination of <see cref="TermBlock.Columns"/> that is the residual.</param>
internal sealed class TermErrors(double[] contrast, int count)
{
    public double[] Errors { get; } = new double[count];

    public double[] Variances { get; } = new double[count];

    /// <param name="innovations">What kriging leaves of each column.</param>
    public void Set(int term, double[] innovations, double variance)
    {
        Errors[term] = Vectors.Dot(contrast, innovations);
        Variances[term] = variance;
    }
}
