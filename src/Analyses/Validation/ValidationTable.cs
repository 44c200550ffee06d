using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Predictive;

namespace ActorGeo.Analyses.Validation;

/// <summary>Writes validation.csv: a row for each point that is checked, and each response that is observed there.</summary>
internal static class ValidationTable
{
    /// <param name="scoreAt">Takes a point's place and a response's number.</param>
    /// <param name="more">A method's own columns, which follow the others. A value that is not finite is left empty.</param>
    public static void Write(
        ResultFolder results,
        ValidationPlan plan,
        IReadOnlyList<FormulaResponse> responses,
        Func<int, int, ForecastScore> scoreAt,
        params (string Name, Func<int, int, double> At)[] more
    )
    {
        results.Locate("validation.csv", plan.System, "observed");
        using CsvWriter csv = results.Csv(
            "validation.csv",
            [
                "point",
                "response",
                "observed",
                "predicted",
                "sd",
                "q025",
                "q975",
                .. more.Select(column => column.Name),
                "x",
                "y",
                .. plan.Points.Names.Headers,
            ]
        );
        var own = new Cell[more.Length];
        foreach ((int place, int row) in plan.Points.Rows.Index())
        {
            Cell[] where = [plan.Written[row].X, plan.Written[row].Y, .. plan.Points.Names.Texts(row)];
            for (int j = 0; j < responses.Count; j++)
            {
                if (scoreAt(place, j) is { Observed: not double.NaN } score)
                {
                    for (int c = 0; c < own.Length; c++)
                    {
                        own[c] = more[c].At(place, j) is double value && double.IsFinite(value) ? value : double.NaN;
                    }

                    csv.Write(
                        [row + 1, responses[j].Name, score.Observed, score.Mean, score.Sd, score.Lower, score.Upper, .. own, .. where]
                    );
                }
            }
        }
    }
}
