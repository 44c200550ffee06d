using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Reports;
using ActorGeo.Statistics.Predictive;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Analyses.Validation;

/// <summary>A response's rows of scores.csv.</summary>
internal sealed class Scores
{
    /// <param name="ofFit">Those that need no validation.</param>
    /// <param name="points">The predictions that were checked, if any.</param>
    public Scores(FormulaResponse response, OrderedDictionary<string, double> ofFit, IReadOnlyList<ForecastScore> points)
    {
        Response = response;
        Values = ofFit;
        Points = points;
        if (points.Count > 0)
        {
            (Values["rmse"], Values["mae"], Values["r2"], Values["crps"], Values["coverage95"], Values["interval95"]) = ValidationScores.Of(
                points
            );
        }
    }

    public FormulaResponse Response { get; }

    public OrderedDictionary<string, double> Values { get; }

    public IReadOnlyList<ForecastScore> Points { get; }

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
}
