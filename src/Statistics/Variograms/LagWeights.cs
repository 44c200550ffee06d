using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The bins of one response or one pair of responses, over all directions.</summary>
internal sealed record LagSeries(int A, int B, Site[] Lags, VariogramBin[] Bins)
{
    public static LagSeries[] Of(IEnumerable<SampleVariogram> samples) =>
        [
            .. samples.GroupBy(
                sample => (sample.A, sample.B),
                (key, own) =>
                    new LagSeries(
                        key.A,
                        key.B,
                        [.. own.SelectMany(sample => sample.Bins.Select(bin => sample.Lag(bin.Distance)))],
                        [.. own.SelectMany(sample => sample.Bins)]
                    )
            ),
        ];
}

/// <summary>How the misfits of a variogram's bins count: multiplied by W^½, they are squared and summed.</summary>
/// <param name="Rule">The multiplication, in place, for a series and the model that was fitted last.</param>
/// <param name="Rounds">How often the fit may be repeated with the weights of the one before; 0 if they need no model.</param>
internal sealed record LagWeights(Func<LagSeries, CovarianceModel, Action<double[]>> Rule, int Rounds = 0)
{
    public static LagWeights Equal { get; } = Diagonal((_, _, _) => 1);

    /// <summary>N / h², which is gstat's default.</summary>
    public static LagWeights ShortLags { get; } = Diagonal((series, i, _) => series.Bins[i].Pairs / Math.Pow(series.Bins[i].Distance, 2));

    /// <summary>N / γ², or for two responses N / γₐγᵦ.</summary>
    public static LagWeights Cressie { get; } =
        Diagonal(
            (series, i, model) =>
                series.Bins[i].Pairs
                / (model.Semivariance(series.A, series.A, series.Lags[i]) * model.Semivariance(series.B, series.B, series.Lags[i]))
        ) with
        {
            Rounds = 50,
        };

    /// <summary>The inverse of the covariance matrix of the bins' estimates.</summary>
    public static LagWeights Generalised(Func<CovarianceModel, double[,]> covariance) =>
        new(
            (_, model) =>
            {
                double[,] matrix = covariance(model);
                int order = matrix.GetLength(0);

                // Overlapping directions, or few sites, can make bins dependent.
                double[] factor = [.. SillMatrix.Of(order, (k, l) => matrix[k, l] * (k == l ? 1 + 1e-6 : 1)).Cast<double>()];
                return SmallCholesky.TryFactorise(factor, order)
                    ? misfits => SmallCholesky.SolveLower(factor, order, misfits)
                    : throw new ArithmeticException("The covariance matrix of the variogram's bins is not positive definite.");
            },
            Rounds: 12
        );

    private static LagWeights Diagonal(Func<LagSeries, int, CovarianceModel, double> weight) =>
        new(
            (series, model) =>
            {
                double[] roots = [.. series.Bins.Select((_, i) => Math.Sqrt(weight(series, i, model)))];
                return misfits =>
                {
                    for (int i = 0; i < roots.Length; i++)
                    {
                        misfits[i] *= roots[i];
                    }
                };
            }
        );
}
