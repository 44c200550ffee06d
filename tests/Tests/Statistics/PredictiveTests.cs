using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Tests.Support;
using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Tests.Statistics;

public class PredictiveTests
{
    [Fact]
    public void Quantiles_and_probabilities_of_uneven_mixtures_agree_with_bisection_on_MathNet() =>
        Gen.Select(Gen.Double[-3, 3], Gen.Double[-4, 1].Select(Math.Exp))
            .Array[1, 40]
            .ForAll(300, parts =>
            {
                NormalMixture mixture = Mixture(parts);
                double Cdf(double x) => parts.Average(part => Normal.CDF(part.Item1, part.Item2, x));
                Assert.Equal(Cdf(0.3), mixture.Below(0.3), 1e-10);
                foreach (double p in new[] { 0.025, 0.5, 0.975 })
                {
                    double q = mixture.Quantile(p),
                        step = 1e-6 * mixture.Sd;
                    Assert.InRange(p, Cdf(q - step) - 1e-10, Cdf(q + step) + 1e-10);
                }
            });

    [Fact]
    public void A_point_mass_on_a_break_belongs_to_the_class_above()
    {
        Assert.All([0.0, Math.Log(2), -17.5], value =>
        {
            NormalMixture mixture = Mixture((value, 0), (value, 0), (value, 0));
            var classes = new ClassProbabilities(mixture, [double.NegativeInfinity, value, value + 1]);

            Assert.Equal([0, 0, 1, 0], Enumerable.Range(0, 4).Select(c => classes[c]));
            Assert.Equal(value, mixture.Quantile(0.025));
        });
    }

    [Fact]
    public void Pairs_of_classes_agree_with_integration_at_any_correlation()
    {
        double[] breaks = [double.NegativeInfinity, -9, -2.3, -0.4, 0.1, 0.12, 1.7, 3.5, double.PositiveInfinity];
        foreach (double rho in new[] { 0, 0.1, -0.219, 0.449, -0.619, 0.749, -0.72, 0.9, -0.97, 0.999, -0.99999 })
        {
            double[] pairs = ClassProbabilities.Pairs(
                new(Mixture((0, 1)), breaks[1..^1]),
                new(Mixture((0, 2)), [.. breaks[1..^1].Select(b => 2 * b)]),
                [2 * rho, 0, 0, 0, 0, 0, 0, 0]
            );
            for (int i = 0; i < 64; i++)
            {
                double Below(double bound, double x) =>
                    double.IsInfinity(bound) ? (bound > 0 ? 1 : 0) : Normal.CDF(rho * x, Math.Sqrt(1 - rho * rho), bound);
                double expected = MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(
                    x => Normal.PDF(0, 1, x) * (Below(breaks[i % 8 + 1], x) - Below(breaks[i % 8], x)),
                    Math.Max(breaks[i / 8], -10),
                    Math.Min(breaks[i / 8 + 1], 10),
                    20_000
                );
                Assert.Equal(expected, pairs[i], 1e-8);
            }
        }
    }

    [Theory]
    [InlineData(0, 0.5, 0.4)]
    [InlineData(0.5, -1, 1)]
    [InlineData(0.3, 4, 0.6)]
    [InlineData(2, 30, 3)]
    [InlineData(0.8, -0.5, 1)]
    [InlineData(2, -0.5, 1)]
    [InlineData(1, -2, 0.5)]
    [InlineData(0.05, 1, 2.5)]
    public void Moments_on_the_data_scale_agree_with_integration(double lambda, double mean, double sd)
    {
        // The shift, the divisor and the offset all differ from those of a plain Box-Cox transform.
        foreach (Transform transform in new[] { Transform.BoxCox(lambda), Transform.Identity.Plus(3).Over(2).BoxCoxed(lambda) })
        {
            // In s, where z = z₀ + s⁴ rises from the cut at z₀, the integrand has no corner.
            double cut = lambda == 0 ? -12 : Math.Max(-12, (-1 / lambda - mean) / sd);
            double Moment(int k) =>
                MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(
                    s =>
                        4
                        * Math.Pow(s, 3)
                        * Normal.PDF(0, 1, cut + Math.Pow(s, 4))
                        * Math.Pow(transform.Invert(mean + sd * (cut + Math.Pow(s, 4))) + transform.Offset, k),
                    0,
                    Math.Pow(15 - cut, 0.25),
                    20_000
                );

            (double first, double spread) = DataScale.Moments(Mixture((mean, sd)), transform);

            Assert.Equal(1, (first + transform.Offset) / Moment(1), 1e-7);
            Assert.Equal(1, spread * spread / (Moment(2) - Moment(1) * Moment(1)), 1e-6);
            Assert.Equal(7, transform.Invert(transform.Apply(7)), 1e-12);
        }
    }

    [Fact]
    public void Partial_moments_agree_with_integration_at_every_order_and_distance_from_zero() =>
        Gen.Select(Gen.Double[-1.61, 3.5], Gen.Double[-8, 12])
            .ForAll(300, draw =>
            {
                (double q, double t) = (Math.Exp(draw.Item1), draw.Item2);
                double expected = MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(
                    s => 5 * Math.Pow(s, 4 + 5 * q) * Normal.PDF(t, 1, Math.Pow(s, 5)),
                    0,
                    2,
                    6000
                );
                Assert.Equal(1, PartialMoment.OfOrder(q).At<PortableLanes>(t, 1.0).First / expected, 1e-8);
            });

    [Fact]
    public void The_scores_of_a_normal_forecast_have_their_closed_forms()
    {
        ForecastScore score = ForecastScore.Of(Mixture((1, 2), (1, 2)), 6),
            inside = score with { Observed = 0, Crps = 0 };
        double crps = 2 * (2.5 * (2 * Normal.CDF(0, 1, 2.5) - 1) + 2 * Normal.PDF(0, 1, 2.5) - Constants.InvSqrtPi),
            half = 2 * 1.959963985;

        ValidationScores all = ValidationScores.Of([score, inside]);

        Assert.Equal(crps / 2, all.Crps, 1e-9);
        Assert.Equal(2 * half + 20 * (5 - half), all.Interval95, 1e-6);
        Assert.Equal((Math.Sqrt(13), 3, 1 - 13 / 9.0, 0.5), (all.Rmse, all.Mae, all.R2, all.Coverage95));
    }

    [Fact]
    public void A_variogram_bin_holds_its_upper_bound() =>
        Assert.Equal(
            [new(1, 2, 1, 1.25, 1.5), new(2, 2, 2, 2.5, 6)],
            EmpiricalVariogram.Classical([new(0, 0), new(1, 0), new(2, 0), new(4, 0)], [0, 1, 3, 4], 2, 2)
        );

    private static NormalMixture Mixture(params (double Mean, double Sd)[] parts)
    {
        var mixture = new NormalMixture(parts.Length);
        foreach ((int i, (double mean, double sd)) in parts.Index())
        {
            (mixture.Means[i], mixture.Variances[i]) = (mean, sd * sd);
        }

        mixture.Prepare();
        return mixture;
    }
}
