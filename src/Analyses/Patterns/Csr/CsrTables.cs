using ActorGeo.Analyses.Outputs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Testing;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Csr;

/// <summary>The tables of a <c>csr</c> job.</summary>
internal static class CsrTables
{
    /// <param name="headers">Of the studies' labels.</param>
    public static void Write(ResultFolder results, string[] headers, Window window, IEnumerable<CsrResult> found)
    {
        using CsvWriter tests = results.Csv("tests.csv", [.. headers, "function", "test", "statistic", "p_value", "p_simulated"]),
            quadrats = results.Csv("quadrats.csv", [.. headers, "column", "row", "x", "y", "area", "observed", "expected"]),
            scales = results.Csv(
                "scales.csv",
                [.. headers, "analysis", "quadrats", "width", "height", "units", "statistic", "mean", "lower", "upper", "p_value"]
            );
        foreach (CsrResult result in found)
        {
            (Study study, Grid grid) = (result.Study, result.Quadrats.Grid);
            foreach (CsrTest test in result.Tests)
            {
                tests.Write(
                    study.Row(
                        test.Name == "quadrat" ? "counts" : "nearest",
                        test.Name,
                        test.Result.Statistic,
                        test.Result.P,
                        test.Simulated
                    )
                );
            }

            foreach (
                (int cell, double count) in result
                    .Quadrats.Counts(study.Pattern.All)
                    .Index()
                    .Where(cell => result.Quadrats.Shares[cell.Index] > 0)
            )
            {
                double share = result.Quadrats.Shares[cell];
                quadrats.Write(
                    study.Row(
                        cell % grid.Columns + 1,
                        cell / grid.Columns + 1,
                        grid.Centre(cell).X,
                        grid.Centre(cell).Y,
                        share * window.Area,
                        count,
                        share * study.Pattern.Count
                    )
                );
            }

            foreach ((ScaleTest test, TestResult outcome, double mean, Interval band) in result.Scales)
            {
                scales.Write(
                    study.Row(
                        test.Analysis,
                        test.Grid.Columns,
                        test.Grid.CellWidth,
                        test.Grid.CellHeight,
                        test.Units,
                        outcome.Statistic,
                        mean,
                        band.Low,
                        band.High,
                        outcome.P
                    )
                );
            }
        }
    }
}
