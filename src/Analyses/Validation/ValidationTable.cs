using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Predictive;

namespace ActorGeo.Analyses.Validation;

/// <summary>Writes validation.csv: a row for each point that is checked, and each response that is observed there.</summary>
internal static class ValidationTable
{
    /// <param name="scoreAt">Takes a point's place and a response's number.</param>
    /// <param name="paretoK">The same, for a method that reweights draws; otherwise there is no such column.</param>
    public static void Write(
        ResultFolder results,
        ValidationPlan plan,
        IReadOnlyList<FormulaResponse> responses,
        Func<int, int, ForecastScore> scoreAt,
        Func<int, int, double>? paretoK = null
    )
    {
        string[] headers = ["point", "response", "observed", "predicted", "sd", "q025", "q975", "pareto_k"];
        int columns = paretoK is null ? headers.Length - 1 : headers.Length;
        using CsvWriter csv = results.Csv("validation.csv", headers[..columns]);
        foreach ((int place, int row) in plan.Points.Rows.Index())
        {
            for (int j = 0; j < responses.Count; j++)
            {
                if (scoreAt(place, j) is { Observed: not double.NaN } score)
                {
                    double k = paretoK?.Invoke(place, j) is double finite && double.IsFinite(finite) ? finite : double.NaN;
                    ReadOnlySpan<Cell> cells =
                    [
                        row + 1,
                        responses[j].Name,
                        score.Observed,
                        score.Mean,
                        score.Sd,
                        score.Lower,
                        score.Upper,
                        k,
                    ];
                    csv.Write(cells[..columns]);
                }
            }
        }
    }
}
