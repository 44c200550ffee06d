using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Statistics.Bayes;

/// <summary>What a probe's value is: the mean over the draws of a probability, or of a moment.</summary>
/// <param name="Probe">The target's number.</param>
/// <param name="Distribution">Of a probability, the number of the first functional of its distribution function; −1 for a moment.</param>
/// <param name="Density">
/// Where the threshold is a quantile that the results give, the density there, for a standard deviation of 1; otherwise infinite.
/// </param>
internal readonly record struct Functional(int Probe, int Distribution = -1, double Density = double.PositiveInfinity)
{
    public bool IsMoment => Distribution < 0;
}

/// <summary>A few targets, and what each draw predicts at them. Every result of a map is the mean over the draws of such values.</summary>
/// <remarks>
/// The thresholds span each predictive, wherever the class bounds lie, so that a few targets speak for the whole map. A pilot of a few
/// draws places them. The joint distribution of two responses is seen through their standardised sum and difference.
/// </remarks>
internal sealed class Probes
{
    private const int PilotDraws = 16;

    /// <summary>The pilot's quantiles at these levels are the thresholds.</summary>
    private static readonly double[] Levels = [0.025, 0.15, 0.35, 0.5, 0.65, 0.85, 0.975];
    private static readonly double[] LevelsOfResults = [0.025, 0.5, 0.975];
    private static readonly double[] LevelsOfPairs = [0.2, 0.8];

    private readonly Site[] _sites;
    private readonly double[][][] _covariates;
    private readonly Transform[] _transforms;
    private readonly (int Earlier, int Later)[] _pairs;

    /// <summary>For each probe: each response, then each pair's sum and difference. Null where the predictive is a point.</summary>
    private readonly Scale?[][] _scales;

    /// <summary>
    /// Those that are not integrated out. Each has its own moments measured, since no probe may have its level of a factor.
    /// </summary>
    private readonly Coefficient[] _coefficients;

    /// <param name="covariates">For each response, the columns of its design at the sites, without the earlier responses.</param>
    /// <param name="pairs">The responses whose joint distribution is wanted.</param>
    public Probes(Coregionalisation all, Site[] sites, double[][][] covariates, Transform[] transforms, (int Earlier, int Later)[] pairs)
    {
        _sites = sites;
        _covariates = covariates;
        _transforms = transforms;
        _pairs = pairs;
        _scales = new Scale?[sites.Length][];
        Coregionalisation pilot = all.At(Draws.EvenlySpaced(PilotDraws, all.DrawCount));
        double[] sills = [.. pilot.Fits.Select(fit => fit.Draws.Series(fit.Draws.Xi2).Min())];
        using var predictor = new TilePredictor(pilot, sites, covariates);
        var combined = new NormalMixture(PilotDraws);
        List<Functional> functionals = [];
        for (int probe = 0; probe < sites.Length; probe++)
        {
            predictor.MoveTo(probe);
            Scale?[] scales = _scales[probe] = new Scale?[transforms.Length + 2 * pairs.Length];
            for (int j = 0; j < transforms.Length; j++)
            {
                // At a station without a nugget, what is left of the variance is rounding error.
                if (predictor[j].Sd > 1e-6 * Math.Sqrt(sills[j]))
                {
                    scales[j] = Scale.Of(predictor[j], Levels, transforms[j]) with { Effect = predictor.SpatialEffect(j) };
                }
            }

            for (int c = 0; c < 2 * pairs.Length; c++)
            {
                scales[transforms.Length + c] = Combine(predictor, scales, c, combined)
                    ? Scale.Of(combined, LevelsOfPairs, Transform.Identity)
                    : null;
            }

            foreach ((int j, Scale scale) in Present(scales))
            {
                int distribution = functionals.Count;
                functionals.AddRange(scale.Densities.Select(density => new Functional(probe, distribution, density)));
                functionals.AddRange(
                    Enumerable.Repeat(new Functional(probe), j >= transforms.Length ? 0 : HasOwnMoments(transforms[j]) ? 6 : 4)
                );
            }
        }

        _coefficients = [.. all.Fits.SelectMany(Coefficients)];
        Functionals = [.. functionals, .. Enumerable.Repeat(new Functional(Probe: 0), 2 * _coefficients.Length)];
    }

    public Functional[] Functionals { get; }

    /// <returns>For each of the <see cref="Functionals"/>, its value at each draw; and after those, padding.</returns>
    public double[][] Measure(Coregionalisation posterior, CancellationToken cancellation = default)
    {
        Effects[] effects = [.. posterior.Fits.Select(fit => new Effects(fit.Draws, _sites.Length))];
        using var predictor = new TilePredictor(
            posterior,
            _sites,
            _covariates,
            [.. effects.Select(Action<int, DrawPredictive> (own) => own.Keep)],
            cancellation
        );
        var combined = new NormalMixture(posterior.DrawCount);
        List<double[]> values = [];
        for (int probe = 0; probe < _sites.Length; probe++)
        {
            predictor.MoveTo(probe);
            foreach ((int j, Scale scale) in Present(_scales[probe]))
            {
                if (j >= _transforms.Length)
                {
                    Combine(predictor, _scales[probe], j - _transforms.Length, combined);
                    values.AddRange(scale.Thresholds.Select(combined.EachBelow));
                    continue;
                }

                NormalMixture mixture = predictor[j];
                values.AddRange(scale.Thresholds.Select(mixture.EachBelow));
                values.AddRange(Standardised(mixture.Means, mixture.Variances, scale.Model));
                values.AddRange(Standardised(effects[j].Means[probe], effects[j].Variances[probe], scale.Effect));
                if (HasOwnMoments(_transforms[j]))
                {
                    (double[] first, double[] second) = DataScale.EachMoments(mixture, _transforms[j]);
                    Vectors.AddProduct(second, first, Array.ConvertAll(first, value => -value));
                    values.AddRange(Standardised(first, second, (scale.Data.Mean + _transforms[j].Offset, scale.Data.Sd)));
                }
            }
        }

        foreach ((int j, int column, (double Mean, double Sd) scale) in _coefficients)
        {
            Draws draws = posterior.Fits[j].Draws;
            values.AddRange(Standardised(draws.Series(d => draws.Beta(d)[column]), new double[draws.Count], scale));
        }

        return [.. values];
    }

    private static IEnumerable<Coefficient> Coefficients(FittedModel fit, int response) =>
        Enumerable
            .Range(0, fit.Model.Neighbours > 0 ? fit.Model.Covariates : 0)
            .Select(c => new Coefficient(response, c, ArrayStatistics.MeanStandardDeviation(fit.Draws.Series(d => fit.Draws.Beta(d)[c]))));

    private static bool HasOwnMoments(Transform transform) => transform.HasMoments && !transform.IsLinear;

    private static IEnumerable<(int Index, Scale Scale)> Present(Scale?[] scales) =>
        scales.Index().Where(entry => entry.Item is not null).Select(entry => (entry.Index, entry.Item!));

    /// <summary>
    /// E z and E z² / 2, for z = (Y − centre) / sd. Their errors are about those of a mean and an sd, in standard deviations.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double[][] Standardised(ReadOnlySpan<double> means, ReadOnlySpan<double> variances, (double Centre, double Sd) pilot)
    {
        // A lognormal's moments may overflow. No error that matters is hidden by holding them within this.
        const double Vast = 1e12;
        double[] first = new double[means.Length];
        double[] second = new double[means.Length];
        double inverse = 1 / pilot.Sd;
        for (int d = 0; d < first.Length; d++)
        {
            double z = (means[d] - pilot.Centre) * inverse;
            double halfSquare = (z * z + variances[d] * inverse * inverse) / 2;
            bool isHeld = Math.Abs(halfSquare) < Vast;
            first[d] = isHeld ? z : 0;
            second[d] = isHeld ? halfSquare : Vast;
        }

        return [first, second];
    }

    /// <summary>Writes Y₂ / s₂ + Y₁ / s₁ of a pair, or for an odd number their difference; false if either is a point.</summary>
    private bool Combine(TilePredictor predictor, Scale?[] scales, int number, NormalMixture combined)
    {
        (int earlier, int later) = _pairs[number / 2];
        if (scales[earlier] is not { } first || scales[later] is not { } second)
        {
            return false;
        }

        double a = (number % 2 == 0 ? 1 : -1) / first.Model.Sd;
        double b = 1 / second.Model.Sd;
        combined.Means.Clear();
        Vectors.AddScaled(combined.Means, a, predictor[earlier].Means);
        Vectors.AddScaled(combined.Means, b, predictor[later].Means);

        // The floor keeps rounding from making the variance negative, where the two are all but one.
        combined.Variances.Fill(1e-9);
        Vectors.AddScaled(combined.Variances, a * a, predictor[earlier].Variances);
        Vectors.AddScaled(combined.Variances, b * b, predictor[later].Variances);
        Vectors.AddScaled(combined.Variances, 2 * a * b, predictor.Covariances(later, earlier));
        combined.Prepare();
        return true;
    }

    private sealed record Coefficient(int Response, int Column, (double Mean, double Sd) Scale);

    /// <summary>Where one predictive lies, by the pilot.</summary>
    /// <param name="Densities">At the thresholds, as a <see cref="Functional"/> has them.</param>
    private sealed record Scale(double[] Thresholds, double[] Densities, (double Mean, double Sd) Model, (double Mean, double Sd) Data)
    {
        public (double Mean, double Sd) Effect { get; init; }

        public static Scale Of(NormalMixture pilot, double[] levels, Transform transform)
        {
            const double Step = 0.05;
            double[] thresholds = Array.ConvertAll(levels, pilot.Quantile);
            (double Mean, double Sd) data = pilot.Moments(transform);
            double Density(double level, double t)
            {
                // A quantile's error counts on the scale where it is the more standard deviations.
                (double low, double high) = (t - Step * pilot.Sd, t + Step * pilot.Sd);
                double width = double.MaxNumber(2 * Step, (transform.Invert(high) - transform.Invert(low)) / data.Sd);
                return LevelsOfResults.Contains(level) ? (pilot.Below(high) - pilot.Below(low)) / width : double.PositiveInfinity;
            }

            return new(thresholds, [.. levels.Zip(thresholds, Density)], (pilot.Mean, pilot.Sd), data);
        }
    }

    /// <summary>One response's spatial effect, by probe and draw.</summary>
    private sealed class Effects(Draws draws, int probes)
    {
        public double[][] Means { get; } = [.. Enumerable.Range(0, probes).Select(_ => new double[draws.Count])];

        public double[][] Variances { get; } = [.. Enumerable.Range(0, probes).Select(_ => new double[draws.Count])];

        [MethodImpl(Simd.Hot)]
        public void Keep(int draw, DrawPredictive predictive)
        {
            double xi2 = draws.Xi2(draw);
            double kappa = draws.Correlation(draw).Kappa;
            for (int probe = 0; probe < probes; probe++)
            {
                Means[probe][draw] = predictive.EffectMeans[probe];
                Variances[probe][draw] = xi2 * (predictive.EffectShares[probe] - kappa);
            }
        }
    }
}
