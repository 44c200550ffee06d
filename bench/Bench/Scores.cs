using System.Globalization;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Bench;

internal static class Scores
{
    /// <summary>The scores.csv of a job with one response.</summary>
    public static Dictionary<string, double> Read(string results)
    {
        Table table = TableReader.Read("scores.csv", File.ReadAllBytes(Path.Combine(results, "scores.csv")));
        return Enumerable.Range(0, table.RowCount).ToDictionary(row => table.Text(row, 1)!, row => table.Number(row, 2));
    }

    /// <summary>A column of a result, as text.</summary>
    public static string[] Column(string results, string file, string column)
    {
        Table table = TableReader.Read(file, File.ReadAllBytes(Path.Combine(results, file)));
        return [.. Enumerable.Range(0, table.RowCount).Select(row => table.Label(row, table.Find(column)!.Value))];
    }

    public static double[] Numbers(string results, string file, string column) =>
        Array.ConvertAll(Column(results, file, column), text =>
            text.Length == 0 ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture)
        );

    /// <summary>The least bulk effective sample size in parameters.csv.</summary>
    public static double LeastEffectiveSize(string results)
    {
        Table table = TableReader.Read("parameters.csv", File.ReadAllBytes(Path.Combine(results, "parameters.csv")));
        return Enumerable.Range(0, table.RowCount).Select(row =>
            table.Number(row, table.Find("ess_bulk")!.Value)
        ).Where(double.IsFinite).Min();
    }

    public static string Describe(Dictionary<string, double> scores) =>
        $"RMSE {scores["rmse"]:G4}, CRPS {scores["crps"]:G3}, coverage {scores["coverage95"]:0.000}";
}
