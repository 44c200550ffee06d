using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The bins of one response or one pair of responses, over all directions.</summary>
/// <param name="Lengths">Of the lags, with their times as distances.</param>
internal sealed record LagSeries(int A, int B, Site[] Lags, VariogramBin[] Bins, double[] Lengths)
{
    public static LagSeries[] Of(IEnumerable<SampleVariogram> samples) =>
        [.. samples.GroupBy(sample => (sample.A, sample.B), (pair, directions) => Join(pair.A, pair.B, directions))];

    public bool IsDirect => A == B;

    private static LagSeries Join(int a, int b, IEnumerable<SampleVariogram> directions)
    {
        // Rows at one place and time tell of the nugget alone, and would get an infinite weight.
        (Site Lag, VariogramBin Bin, double Length)[] all =
        [
            .. from sample in directions
            from bin in sample.Bins
            where bin.Distance + sample.Travelled > 0
            select (sample.Lag(bin.Distance), bin, double.Hypot(bin.Distance, sample.Travelled)),
        ];
        return new(a, b, [.. all.Select(one => one.Lag)], [.. all.Select(one => one.Bin)], [.. all.Select(one => one.Length)]);
    }
}

/// <summary>How the misfits of a variogram's bins count: multiplied by W^½, they are squared and summed.</summary>
/// <param name="Rule">The multiplication, in place, for a series and the model that was fitted last.</param>
/// <param name="Rounds">How often the fit may be repeated with the weights of the one before; 0 if they need no model.</param>
internal sealed record LagWeights(Func<LagSeries, CovarianceModel, Action<double[]>> Rule, int Rounds = 0)
{
    public static LagWeights Equal { get; } = Diagonal((_, _, _) => 1);

    /// <summary>N / h², which is gstat's default.</summary>
    public static LagWeights ShortLags { get; } = Diagonal((series, i, _) => series.Bins[i].Pairs / Math.Pow(series.Lengths[i], 2));

    /// <summary>Cressie's (1985) weights N / γ², or for two responses N / γₐγᵦ.</summary>
    public static LagWeights Cressie { get; } = Diagonal(CressieWeight) with { Rounds = 50 };

    /// <summary>The inverse of the covariance matrix of the bins' estimates. A round is costly, so it has fewer than Cressie's.</summary>
    public static LagWeights Generalised(Func<CovarianceModel, double[,]> covariance) =>
        new((_, model) => Whitening(covariance(model)), Rounds: 12);

    private static double CressieWeight(LagSeries series, int bin, CovarianceModel model)
    {
        Site lag = series.Lags[bin];
        return series.Bins[bin].Pairs / (model.Semivariance(series.A, series.A, lag) * model.Semivariance(series.B, series.B, lag));
    }

    /// <summary>Multiplication by L⁻¹, where LLᵀ is the covariance matrix.</summary>
    private static Action<double[]> Whitening(double[,] covariance)
    {
        int order = covariance.GetLength(0);

        // Overlapping directions, or few sites, can make bins dependent, so the diagonal is raised slightly.
        double[] factor = [.. SillMatrix.Of(order, (k, l) => covariance[k, l] * (k == l ? 1 + 1e-6 : 1)).Cast<double>()];
        return SmallCholesky.TryFactorise(factor, order)
            ? misfits => SmallCholesky.SolveLower(factor, order, misfits)
            : throw new ArithmeticException("The covariance matrix of the variogram's bins is not positive definite.");
    }

    private static LagWeights Diagonal(Func<LagSeries, int, CovarianceModel, double> weight) =>
        new((series, model) => Scaling([.. series.Bins.Select((_, i) => Math.Sqrt(weight(series, i, model)))]));

    private static Action<double[]> Scaling(double[] factors) =>
        misfits =>
        {
            for (int i = 0; i < factors.Length; i++)
            {
                misfits[i] *= factors[i];
            }
        };
}
