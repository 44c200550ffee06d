using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Reports;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Predictive;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Analyses.Validation;

/// <summary>A response's rows of scores.csv.</summary>
internal sealed class Scores
{
    /// <param name="ofFit">Those that need no validation.</param>
    /// <param name="points">Of the validation.</param>
    /// <param name="verdicts">The predictions that were checked, if any.</param>
    /// <param name="ofFitOnDataScale">Those of the first kind again, with the transform's Jacobian.</param>
    public Scores(
        FormulaResponse response,
        OrderedDictionary<string, double> ofFit,
        Frame points,
        IEnumerable<Verdict> verdicts,
        OrderedDictionary<string, double>? ofFitOnDataScale = null
    )
    {
        Verdict[] all = [.. verdicts];
        Places = [.. Enumerable.Range(0, all.Length).Where(place => all[place].IsScored)];
        Verdict[] scored = all.At(Places);
        OrderedDictionary<string, double> onDataScale = ofFitOnDataScale ?? [];
        Response = response;
        Values = ofFit;
        Points = Array.ConvertAll(scored, verdict => verdict.ToScore());
        if (scored.Length > 0)
        {
            Add(Values, Points);
            Add(onDataScale, Array.ConvertAll(scored, verdict => verdict.ToDataScore(response.ValidatedScale)));

            // Coverage is the same on every scale.
            onDataScale.Remove("coverage95");
        }

        foreach ((string name, double value) in onDataScale)
        {
            Values[$"data_{name}"] = double.IsFinite(value) ? value : double.NaN;
        }

        if (scored.Length > 0)
        {
            double[] squares = [.. Points.Where(point => point.Sd > 0).Select(point => Math.Pow(point.Error / point.Sd, 2))];
            Values["mean_error"] = Points.Average(point => point.Mean - point.Observed);
            Values["rms_standardised_error"] = squares.Length > 0 ? Math.Sqrt(squares.Average()) : double.NaN;
        }

        QuantileResiduals = [.. scored.Select(verdict => verdict.QuantileResidual).OfType<double>()];
        if (QuantileResiduals.Length > 0)
        {
            Values["log_score"] = -scored.Average(verdict => verdict.LogDensity);
        }

        double[]? trials = response.Trials(points)?.At(Places);
        double Successes(int i) => trials is null ? Math.Sign(scored[i].Observed) : scored[i].Observed;
        Events =
        [
            .. scored
                .Where(verdict => verdict.Chance is not null)
                .Select((one, i) => new Outcomes(one.Chance!.Value, Successes(i), (trials?[i] ?? 1) - Successes(i))),
        ];
        if (Events.Length > 0)
        {
            Values["brier"] = SampleScores.Brier(Events);
            Values["auc"] = SampleScores.Auc(Events);
        }
    }

    /// <summary>Those of a validation, in the order of <see cref="Of"/>.</summary>
    public static string[] Names { get; } = ["rmse", "mae", "r2", "crps", "coverage95", "interval95"];

    public FormulaResponse Response { get; }

    public OrderedDictionary<string, double> Values { get; }

    public IReadOnlyList<ForecastScore> Points { get; }

    /// <summary>There are none unless the model is a latent one.</summary>
    public double[] QuantileResiduals { get; }

    /// <summary>For a linked response: its trials, or whether each row is above zero.</summary>
    public Outcomes[] Events { get; }

    /// <summary>For each of the points, its place among those of the validation.</summary>
    public int[] Places { get; }

    public static double[] Of(IReadOnlyList<ForecastScore> points)
    {
        var scores = ValidationScores.Of(points);
        return [scores.Rmse, scores.Mae, scores.R2, scores.Crps, scores.Coverage95, scores.Interval95];
    }

    public static void Write(ResultFolder results, IReadOnlyList<Scores> all) =>
        results.WriteScores(all.SelectMany(scores => scores.Values.Select(score => (scores.Response.Name, score.Key, score.Value))));

    /// <summary>Of coverage that is both materially short, and too short to be chance.</summary>
    public static IEnumerable<string> Warnings(IEnumerable<Scores> all, string remedy)
    {
        foreach (Scores scores in all)
        {
            int count = scores.Points.Count;
            int covered = scores.Points.Count(point => point.IsCovered);
            if (covered < 0.88 * count && Binomial.CDF(0.95, count, covered) < 0.005)
            {
                yield return $"In validation, only {Display.Percent((double)covered / count)} of the values of {scores.Response.Name} lie within "
                    + $"their 95% interval, so the model understates the uncertainty. {remedy}.";
            }
        }
    }

    private static void Add(OrderedDictionary<string, double> values, IReadOnlyList<ForecastScore> points)
    {
        foreach ((string name, double value) in Names.Zip(Of(points)))
        {
            values[name] = value;
        }
    }
}
