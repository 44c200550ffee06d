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
internal readonly record struct LeftOut(ForecastScore Score, double LogDensity, double ParetoK);

/// <summary>Leave-one-out cross-validation without refitting, for a block of stations.</summary>
/// <remarks>
/// Given a draw, y_i | y_−i is normal with error (K⁻¹r)_i / (K⁻¹)_ii and variance ξ² / (K⁻¹)_ii (Bürkner, Gabry and Vehtari 2021).
/// The draws are then reweighted by the reciprocal of that density. A station leaves with all of its responses, so the scores
/// are those of the map, which does not know the earlier responses either.
/// </remarks>
internal static class LeaveOneOut
{
    /// <summary>What a station needs for each response and draw.</summary>
    public const int BytesPerDraw = 2 * sizeof(double);

    /// <returns>For each station of the block, each response.</returns>
    public static LeftOut[][] Run(Coregionalisation model, int first, int count, CancellationToken cancellation = default)
    {
        Conditionals[] parts = [.. model.Fits.Select(fit => Condition(fit, first, count, cancellation))];
        var mixture = new NormalMixture(model.DrawCount);
        double[] scratch = new double[model.DrawCount];
        return [.. Enumerable.Range(0, count).Select(Station)];

        LeftOut[] Station(int i)
        {
            cancellation.ThrowIfCancellationRequested();
            double[][] shifts = [.. parts.Select(part => part.Shifts[i])];
            double[][] variances = [.. parts.Select(part => part.Variances[i])];
            double[] jointLogRatios = new double[model.DrawCount];
            var results = new LeftOut[parts.Length];
            for (int j = 0; j < parts.Length; j++)
            {
                SpatialModel response = model.Fits[j].Model;
                double[] logRatios = LogRatios(shifts[j], variances[j]);
                Vectors.AddScaled(jointLogRatios, 1, logRatios);
                ImportanceWeights own = ParetoSmoothing.Smooth(logRatios);
                ImportanceWeights joint = response.Parents == 0 ? own : ParetoSmoothing.Smooth(jointLogRatios);
                model.Combine(j, shifts, mixture.Means);
                model.Covariance(j, j, variances, mixture.Variances, scratch);
                joint.Weights.CopyTo(mixture.Weights);
                mixture.Prepare();
                ForecastScore score = ForecastScore.Of(mixture, 0).Shift(response.Response[first + i]);

                // The approximation uses few draws, whose tail gives a noisy shape; and weights that are nearly even need no warning.
                bool isEven = response.Neighbours > 0 && AreNearlyEven(joint.Weights);
                results[j] = new LeftOut(score, own.LogMeanReciprocal, isEven ? double.NaN : Math.Max(own.ParetoK, joint.ParetoK));
            }

            return results;
        }
    }

    /// <summary>Whether the effective sample size, (Σw)² / Σw², is over two thirds of the draws.</summary>
    private static bool AreNearlyEven(double[] weights) =>
        Vectors.Dot(weights, weights) * weights.Length < 1.5 * Math.Pow(weights.Sum(), 2);

    /// <summary>−log N(0; shift, variance) at each draw.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] LogRatios(double[] shifts, double[] variances)
    {
        double[] ratios = new double[shifts.Length];
        for (int d = 0; d < ratios.Length; d++)
        {
            ratios[d] = Constants.LogSqrt2Pi + (Math.Log(variances[d]) + shifts[d] * shifts[d] / variances[d]) / 2;
        }

        return ratios;
    }

    [MethodImpl(Simd.Hot)]
    private static Conditionals Condition(FittedModel fit, int first, int count, CancellationToken cancellation)
    {
        const int Width = CorrelationSystem.PanelWidth;
        (SpatialModel model, Draws draws) = fit;
        int rows = 1 + draws.Coefficients;
        int padded = Simd.Pad(count, Width);
        int total = draws.Count;
        double[][] Allocate() => [.. Enumerable.Range(0, count).Select(_ => new double[total])];
        var result = new Conditionals(Allocate(), Allocate());
        if (model.Neighbours > 0)
        {
            void Keep(int station, int draw, double error, double share)
            {
                result.Shifts[station][draw] = error;
                result.Variances[station][draw] = draws.Xi2(draw) * Math.Max(share, Jitter.LeastPivot);
            }

            NearbyKriging.AtStations(fit, first, count, Keep, cancellation);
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
                    ReadOnlySpan<double> solved = system.SolveUnitVectors(first + at, Math.Min(Width, count - at), precisions.AsSpan(at));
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

    /// <summary>By station and draw: the conditional mean less the observed value, and the conditional variance.</summary>
    private sealed record Conditionals(double[][] Shifts, double[][] Variances);
}
