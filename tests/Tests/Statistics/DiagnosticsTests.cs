using ActorGeo.Statistics.Diagnostics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Statistics;

/// <summary>The references are from R's posterior 1.4.0 and loo 2.5.1, on the same numbers.</summary>
public class DiagnosticsTests
{
    [Theory]
    [InlineData(1000, 4, 0, 0, 1.00038899808, 4012.26998086258, 3925.36952102099)]
    [InlineData(501, 3, 0.9, 0, 1.0379628868, 93.1166350759, 169.2381086062)]
    [InlineData(400, 2, 0.5, 0.6, 1.13050819274, 12.20824813238, 155.77291529139)]
    [InlineData(300, 1, -0.4, 0, 0.996962473879, 719.900188769231, 277.251215858585)]
    public void Rhat_and_effective_sizes_match_the_posterior_package(
        int length,
        int chains,
        double rho,
        double shift,
        double rhat,
        double bulk,
        double tail
    )
    {
        double[] noise = Normals(length * chains),
            draws = new double[noise.Length];
        double value = 0;
        for (int i = 0; i < draws.Length; i++)
        {
            value = (i % length == 0 ? 0 : rho * value) + noise[i];
            draws[i] = Math.Round(Math.Exp(value / 2) + shift * (i / length + 1), 2);
        }

        PosteriorSummary summary = new PosteriorSummariser(chains, length).Summarise(draws);

        Assert.Equal(rhat, summary.Rhat, 1e-9);
        Assert.Equal(bulk, summary.EssBulk, 1e-6);
        Assert.Equal(tail, summary.EssTail, 1e-6);
    }

    [Theory]
    [InlineData(0.5, 0.24164306350530, 0.00196979648705, -0.12619596273204)]
    [InlineData(2.5, 0.978694485268, 0.228844255554, -3.387353594283)]
    public void Smoothed_weights_match_the_loo_package(double spread, double k, double greatest, double logDensity)
    {
        ImportanceWeights weights = ParetoSmoothing.Smooth([.. Normals(4000).Select(z => spread * z)]);

        Assert.Equal(k, weights.ParetoK, 1e-9);
        Assert.Equal(greatest, weights.Weights.Max(), 1e-9);
        Assert.Equal(logDensity, weights.LogMeanReciprocal, 1e-9);
    }

    [Fact]
    public void Geweke_is_standard_normal_on_stationary_chains_and_large_on_a_drifting_one()
    {
        const int Chains = 400,
            Length = 3000;
        double value = 0;
        double[][] chains = [.. Normals(Chains * Length).Select(z => value = 0.5 * value + z).Chunk(Length)];

        Assert.Equal(1, chains.Select(Convergence.Geweke).RootMeanSquare(), 4 / Math.Sqrt(2 * Chains));
        Assert.InRange(Convergence.Geweke([.. chains[0].Select((x, i) => x + 1.5 * i / Length)]), -20, -5);
    }

    [Fact]
    public void A_constant_has_no_diagnostics() =>
        Assert.True(new PosteriorSummariser(2, 50).Summarise(new double[100]) is { IsFixed: true, Rhat: double.NaN, EssBulk: double.NaN });

    /// <summary>From the Park-Miller generator, which is one line in R too.</summary>
    private static double[] Normals(int count)
    {
        long state = 1;
        return
        [
            .. Enumerable.Range(0, count).Select(_ => Normal.InvCDF(0, 1, (state = state * 16807 % int.MaxValue) / (double)int.MaxValue)),
        ];
    }
}
