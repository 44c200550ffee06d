using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Testing;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Patterns.Models;

/// <param name="Band">A 95% interval.</param>
internal sealed record Estimate(string Name, double Value, double Error, Interval Band);

/// <summary>A checked model's parameters and maps, with standard errors that hold for its kind of process.</summary>
/// <remarks>A Poisson model's come from the information; any other's from the bootstrap.</remarks>
internal sealed class ModelEstimates
{
    private const int LeastRounds = 10;
    private const double Normal975 = 1.959963984540054;

    private readonly ModelJob _job;
    private readonly ModelFit _best;
    private readonly Round[] _simulated;

    public ModelEstimates(ModelJob job, ModelCheck check)
    {
        (_job, Check, _best, _simulated) = (job, check, check.Search.Best, [.. check.Rounds.Skip(1)]);
        InteractionData? interaction = _best.Model.Interaction;
        string[] names =
        [
            .. _best.Trend.Names,
            .. interaction is null ? [] : Interactions.Names(interaction.Family, interaction.ToInteraction(), check.Study.TypeNames),
        ];
        double[] values = _best.Trend.InUserUnits(_best.Fit.Coefficients);
        double[][] jacobian = [.. values.Select((_, k) => _best.Trend.InUserUnits([.. values.Select((_, j) => j == k ? 1.0 : 0)]))];
        double[] errors = ModelPredictor.Errors(Covariance(round => round.Coefficients), jacobian);
        Parameters =
        [
            .. names.Select(
                (name, k) =>
                    new Estimate(name, values[k], errors[k], new(values[k] - Normal975 * errors[k], values[k] + Normal975 * errors[k]))
            ),
            .. interaction is { Radii: [double r] } ? [new Estimate("r", r, double.NaN, Envelope.NoBand)] : Array.Empty<Estimate>(),
            .. ClusterParameters(),
        ];
        string[] unbounded =
        [
            .. names.Where(
                (_, k) => k > 0 && _best.Fit.StandardError(k) > 1e3 && (k >= _best.Trend.Names.Count || _best.Trend.Factors.Any())
            ),
        ];
        if (unbounded.Length > 0)
        {
            check.Warn(
                $"No event, or no pair of events, bears on {Spelling.List(unbounded)}. The true estimate is −∞, and the number given only stands for it. Merge the level with another, or use a hard core."
            );
        }

        Fitted = ForMaps();
    }

    public ModelCheck Check { get; }

    public IReadOnlyList<Estimate> Parameters { get; }

    public FittedTrend Fitted { get; }

    private double[][] Covariance(Func<Round, double[]> coefficients)
    {
        int order = _best.Fit.Coefficients.Length;
        double[][] draws = [.. _simulated.Select(coefficients)],
            series = [.. Enumerable.Range(0, order).Select(k => Array.ConvertAll(draws, draw => draw[k]))];
        return _job.IsPoisson
            ? [.. _best.Fit.Covariance.Chunk(order)]
            : [.. series.Select(a => Array.ConvertAll(series, b => draws.Length < LeastRounds ? double.NaN : a.Covariance(b)))];
    }

    /// <summary>These are positive and skewed, so their intervals are symmetric in the logarithm.</summary>
    private Estimate[] ClusterParameters()
    {
        if (_job.Cluster is not { } family)
        {
            return [];
        }

        Estimate Of(string name, Func<Round, double> value)
        {
            double[] draws = _simulated.Length < LeastRounds ? [] : [.. _simulated.Select(value)];
            double estimate = value(Check.Rounds[0]),
                factor = Math.Exp(Normal975 * draws.Select(draw => Math.Log(draw)).StandardDeviation());
            return new(name, estimate, draws.StandardDeviation(), new(estimate / factor, estimate * factor));
        }

        (Interval strength, Interval scale) = ClusterModel.Limits(family, _job.Data.Window, Check.Study.Pattern.Count, _job.Radii);
        static bool IsAtLimit(double value, Interval limits) => value < 1.01 * limits.Low || value > 0.99 * limits.High;
        ClusterFit fitted = Check.Rounds[0].Cluster!;
        if (IsAtLimit(fitted.Strength, strength) || IsAtLimit(fitted.Scale, scale))
        {
            Check.Warn(
                "The cluster fit ended at a limit of its search. The events may not cluster beyond the trend, or at a scale that 'r.max' does not reach; look at the plot of L."
            );
        }

        return family == ClusterFamily.LogGaussian
            ? [Of("variance", round => round.Cluster!.Strength), Of("scale", round => round.Cluster!.Scale)]
            :
            [
                Of("kappa", round => round.Cluster!.Strength),
                Of("scale", round => round.Cluster!.Scale),
                Of("mu", round => round.Events / _job.Data.Window.Area / round.Cluster!.Strength),
            ];
    }

    private FittedTrend ForMaps()
    {
        // A Gibbs model's intensity has the trend's shape but follows the count, and so does its error.
        double[][] covariance = Covariance(round => [round.Coefficients[0] + round.Level, .. round.Coefficients[1..]]);
        Calibration? calibration =
            Check.Occupancy is null ? null
            : _simulated.Length < LeastRounds ? new([], [], [])
            : Check.Occupancy.Calibrate([.. _simulated[0].Cells.Select((_, c) => _simulated.Average(round => round.Cells[c]))]);
        return new(
            _best.Model.Trend,
            _best.Fit.Coefficients,
            covariance,
            calibration?.Knots,
            calibration?.IntensityFactors,
            calibration?.RateFactors
        );
    }
}
