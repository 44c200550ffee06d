using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Predictive;

namespace ActorGeo.Analyses.Validation;

/// <summary>A response's rows of scores.csv.</summary>
internal sealed class Scores
{
    /// <param name="ofFit">Those that need no validation.</param>
    /// <param name="points">The predictions that were checked, if any.</param>
    public Scores(FormulaResponse response, OrderedDictionary<string, double> ofFit, IReadOnlyList<ForecastScore> points)
    {
        (Response, Values, Points) = (response, ofFit, points);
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

    public static void Write(ResultFolder results, IReadOnlyList<Scores> all)
    {
        using CsvWriter csv = results.Csv("scores.csv", "response", "name", "value");
        foreach (Scores scores in all)
        {
            foreach ((string name, double value) in scores.Values)
            {
                csv.Write(scores.Response.Name, name, value);
            }
        }
    }
}
