using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Diagnostics;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using MathNet.Numerics;

namespace ActorGeo.Statistics.Bayes;

/// <summary>One response at a station that was left out.</summary>
/// <param name="LogDensity">The log predictive density given the earlier responses there, so that the responses' values add up.</param>
/// <param name="ParetoK">The tail shape of the importance weights. Above 0.7 the figures are unreliable.</param>
internal readonly record struct LeftOut(ForecastScore Score, DataScore OnDataScale, double LogDensity, double ParetoK);

/// <summary>Leave-one-out cross-validation, for some stations.</summary>
/// <remarks>
/// Given a draw, y_i | y_−i is normal with error (K⁻¹r)_i / (K⁻¹)_ii and variance ξ² / (K⁻¹)_ii (Bürkner, Gabry and Vehtari 2021).
/// The draws are then reweighted by the reciprocal of that density. A station leaves with all of its responses, so the scores
/// are those of the map, which does not know the earlier responses either.
/// </remarks>
internal static class LeaveOneOut
{
    /// <summary>What a station needs for each response and draw.</summary>
    public const int BytesPerDraw = 2 * sizeof(double);

    /// <summary>A few weighted draws serve a station only if leaving it out keeps this share of their effective sample size.</summary>
    private const double LeastEfficiency = 0.8;

    /// <returns>For each station, each response.</returns>
    public static LeftOut[][] Run(Coregionalisation model, int[] stations, CancellationToken cancellation = default) =>
        Score(model, stations, Condition, ParetoSmoothing.Smooth, cancellation);

    /// <summary>
    /// From a few weighted draws. Pareto k is NaN where their weights stay nearly even, and infinite where they will not do.
    /// </summary>
    /// <inheritdoc cref="Run"/>
    public static LeftOut[][] FromFew(Coregionalisation few, int[] stations, CancellationToken cancellation = default) =>
        Score(
            few,
            stations,
            few.Fits[0].Model.Neighbours > 0 ? Condition : Integrate,
            ratios => Reweight(few.Weights, ratios),
            cancellation
        );

    /// <summary>From draws that were fitted without the station, and so need no reweighting.</summary>
    /// <param name="model">With all the data, and those draws.</param>
    public static LeftOut[] Refitted(Coregionalisation model, int station, CancellationToken cancellation = default)
    {
        ImportanceWeights Unchanged(double[] logRatios)
        {
            double least = logRatios.Min();
            return new(model.Weights, double.NaN, Math.Log(logRatios.Average(logRatio => Math.Exp(least - logRatio))) - least);
        }

        return Score(model, [station], Condition, Unchanged, cancellation)[0];
    }

    /// <param name="weigh">Gives the draws' weights without a station, from the logarithms of their importance ratios.</param>
    private static LeftOut[][] Score(
        Coregionalisation model,
        int[] stations,
        Func<FittedModel, int[], CancellationToken, Conditionals> condition,
        Func<double[], ImportanceWeights> weigh,
        CancellationToken cancellation
    )
    {
        Conditionals[] parts = [.. model.Fits.Select(fit => condition(fit, stations, cancellation))];
        var mixture = new NormalMixture(model.DrawCount);
        double[] scratch = new double[model.DrawCount];
        return [.. Enumerable.Range(0, stations.Length).Select(Station)];

        LeftOut[] Station(int i)
        {
            cancellation.ThrowIfCancellationRequested();
            double[][] shifts = [.. parts.Select(part => part.Shifts[i])];
            double[][] variances = [.. parts.Select(part => part.Variances[i])];
            double[][] logRatios = [.. shifts.Zip(variances, LogRatios)];

            // For each response, the sum of its log ratios and those before it.
            double[][] jointLogRatios = [.. logRatios.Select(double[] (own) => [.. own])];
            for (int j = 1; j < parts.Length; j++)
            {
                Vectors.AddScaled(jointLogRatios[j], 1, jointLogRatios[j - 1]);
            }

            // Responses that share their correlation have no posteriors of their own, so the station's every value counts for each.
            ImportanceWeights? shared = model.Fits[0].Model.IsSeparable ? weigh(jointLogRatios[^1]) : null;
            var results = new LeftOut[parts.Length];
            for (int j = 0; j < parts.Length; j++)
            {
                SpatialModel response = model.Fits[j].Model;
                ImportanceWeights own = shared ?? weigh(logRatios[j]);
                ImportanceWeights joint = shared ?? (response.Parents == 0 ? own : weigh(jointLogRatios[j]));
                double logDensity = shared is null
                    ? own.LogMeanReciprocal
                    : LogMeanDensity(own.Weights, jointLogRatios[j]) - (j == 0 ? 0 : LogMeanDensity(own.Weights, jointLogRatios[j - 1]));
                model.Combine(j, shifts, mixture.Means);
                model.Covariance(j, j, variances, mixture.Variances, scratch);
                joint.Weights.CopyTo(mixture.Weights);
                mixture.Prepare();

                // The mixture is about the observed value.
                double observed = response.Response[stations[i]];
                ForecastScore score = ForecastScore.Of(mixture, 0);
                DataScore onDataScale = DataScale.Score(mixture, score, response.Transform.Plus(-observed));
                results[j] = new LeftOut(score.Shift(observed), onDataScale, logDensity, double.MaxNumber(own.ParetoK, joint.ParetoK));
            }

            return results;
        }
    }

    /// <summary>log Σ w / r, for ratios r that are the reciprocals of densities.</summary>
    private static double LogMeanDensity(double[] weights, double[] logRatios) =>
        Weighting.LogSum([.. weights.Zip(logRatios, (weight, logRatio) => Math.Log(weight) - logRatio)]);

    /// <summary>
    /// Weights w times ratios r. No tail can be fitted to so few: its shape is NaN if they stay even, and otherwise infinite.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static ImportanceWeights Reweight(double[] weights, double[] logRatios)
    {
        double greatest = logRatios.Max();
        double[] products = new double[weights.Length];
        double total = 0;
        double squares = 0;
        for (int d = 0; d < weights.Length; d++)
        {
            double ratio = Math.Exp(logRatios[d] - greatest);
            products[d] = weights[d] * ratio;
            total += products[d];
            squares += products[d] * ratio;
        }

        foreach (ref double product in products.AsSpan())
        {
            product /= total;
        }

        // The efficiency is (Σ w r)² / Σ w r², and the predictive density is 1 / Σ w r.
        bool isEven = total * total > LeastEfficiency * squares;
        return new(products, isEven ? double.NaN : double.PositiveInfinity, -Math.Log(total) - greatest);
    }

    /// <summary>−log N(0; shift, variance) at each draw.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] LogRatios(double[] shifts, double[] variances)
    {
        double[] ratios = [.. variances];
        Vectors.Logarithms(ratios);
        for (int d = 0; d < ratios.Length; d++)
        {
            ratios[d] = Constants.LogSqrt2Pi + (ratios[d] + shifts[d] * shifts[d] / variances[d]) / 2;
        }

        return ratios;
    }

    [MethodImpl(Simd.Hot)]
    private static Conditionals Condition(FittedModel fit, int[] stations, CancellationToken cancellation)
    {
        const int Width = CorrelationSystem.PanelWidth;
        int count = stations.Length;
        (SpatialModel model, Draws draws) = fit;
        int rows = 1 + draws.Coefficients;
        int padded = Simd.Pad(count, Width);
        int total = draws.Count;
        var result = Conditionals.Allocate(count, total);
        if (model.Neighbours > 0)
        {
            void Keep(int draw, double[] errors, double[] shares)
            {
                for (int i = 0; i < count; i++)
                {
                    result.Shifts[i][draw] = errors[i];
                    result.Variances[i][draw] = draws.Xi2(draw) * Math.Max(shares[i], Jitter.LeastPivot);
                }
            }

            NearbyKriging.AtStations(fit, stations, Keep, cancellation);
            return result;
        }

        CorrelationSystem system = model.System([model.Response, .. model.Design], []);
        double[] precisions = new double[padded];
        double[] projections = new double[rows * padded];
        for (int draw = 0; draw < total; draw++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (fit.Advance(system, draw))
            {
                for (int at = 0; at < count; at += Width)
                {
                    ReadOnlySpan<int> panel = stations.AsSpan(at, Math.Min(Width, count - at));
                    ReadOnlySpan<double> solved = system.SolveUnitVectors(panel, precisions.AsSpan(at));
                    solved[..(rows * Width)].CopyTo(projections.AsSpan(at * rows));
                }
            }

            ReadOnlySpan<double> beta = draws.Beta(draw);
            for (int i = 0; i < count; i++)
            {
                // −(K⁻¹r)ᵢ, from the station's column in its panel: −(K⁻¹y)ᵢ, and then −(K⁻¹x)ᵢ for each column of the design.
                int at = i / Width * Width * rows + i % Width;
                double shift = projections[at];
                for (int c = 0; c < beta.Length; c++)
                {
                    shift -= beta[c] * projections[at + (c + 1) * Width];
                }

                result.Shifts[i][draw] = shift / precisions[i];
                result.Variances[i][draw] = draws.Xi2(draw) / precisions[i];
            }
        }

        return result;
    }

    /// <summary>With the covariates' coefficients integrated out, as they were when the draws were weighted: K⁻¹ gives way to P.</summary>
    /// <remarks>A row that alone fixes a coefficient has no such predictive, and gets NaN.</remarks>
    private static Conditionals Integrate(FittedModel fit, int[] stations, CancellationToken cancellation)
    {
        var result = Conditionals.Allocate(stations.Length, fit.Draws.Count);
        void Keep(int draw, DrawPredictive solved)
        {
            for (int i = 0; i < stations.Length; i++)
            {
                double precision = 1 - solved.EffectShares[i] is > 1e-6 and double positive ? positive : double.NaN;
                result.Shifts[i][draw] = -solved.EffectMeans[i] / precision;
                result.Variances[i][draw] = fit.Draws.Xi2(draw) / precision;
            }
        }

        UniversalKriging.OfUnitVectors(fit, stations).Run(Keep, cancellation);
        return result;
    }

    /// <summary>By station and draw: the conditional mean less the observed value, and the conditional variance.</summary>
    private sealed record Conditionals(double[][] Shifts, double[][] Variances)
    {
        public static Conditionals Allocate(int stations, int draws)
        {
            double[][] Rows() => [.. Enumerable.Range(0, stations).Select(_ => new double[draws])];
            return new(Rows(), Rows());
        }
    }
}
