using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Envelopes;
using ActorGeo.Formats.Rasters;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>The tables and rasters of a <c>ppm</c> job.</summary>
internal sealed class ModelFiles(ModelJob job, ResultFolder results, IReadOnlyList<ModelEstimates> models)
{
    private string[] Headers => Study.Headers(job.Spec);

    public void Write()
    {
        Table("parameters.csv", ["parameter", "estimate", "se", "lower", "upper"], model =>
            model.Parameters.Select(Cell[] (one) => [one.Name, one.Value, one.Error, one.Band.Low, one.Band.High])
        );
        Table("models.csv", ["trend", "coefficients", "loglik", "aic", "chosen"], model =>
            model.Check.Search.Fits.Select(
                Cell[] (fit) =>
                    [
                        fit.Model.Trend,
                        fit.Fit.Coefficients.Length,
                        fit.Fit.Converged ? fit.Fit.LogLikelihood : double.NaN,
                        fit.Aic,
                        ReferenceEquals(fit, model.Check.Search.Best) ? "yes" : "no",
                    ]
            )
        );
        if (models.Any(model => model.Check.Search.Profile.Count > 0))
        {
            Table("profile.csv", ["trend", "r", "loglik"], model =>
                model.Check.Search.Profile.Select(
                    Cell[] (fit) =>
                        [fit.Model.Trend, fit.Model.Interaction!.Radii[0], fit.Fit.Converged ? fit.Fit.LogLikelihood : double.NaN]
                )
            );
        }

        Table("tests.csv", ["function", "test", "statistic", "p_value", "r"], model =>
            [
                .. model.Check.Guan.Select(Cell[] (test) => ["residuals", "guan", test.Result.Statistic, test.Result.P, test.Radius]),
                .. model.Check.Curves.SelectMany(curve =>
                    curve.Tests.Select(Cell[] (test) => [curve.Name, test.Name, test.Result.Statistic, test.Result.P, job.Radii.Max])
                ),
            ]
        );
        Table("lurking.csv", ["variable", "step", "value", "residual", "lower", "upper"], model =>
            model.Check.Lurking.SelectMany(plot =>
                plot.Band.Select(
                    Cell[] (band, step) =>
                        [plot.Variable.Name, step, plot.Variable[step], plot.Envelope.Observed[step], band.Low, band.High]
                )
            )
        );
        Table("residuals.csv", ["point", "x", "y", "intensity", "pearson", "inverse"], Marks);
        results.Locate("residuals.csv", job.Data.Workspace.Data.System, "pearson");
        TestedCurve.Write(results, Headers, models.SelectMany(model => model.Check.Curves));
        results.WriteScores(Scores());
        WriteResiduals();
    }

    private void Table(string name, string[] columns, Func<ModelEstimates, IEnumerable<Cell[]>> rows)
    {
        using CsvWriter csv = results.Csv(name, [.. Headers, .. columns]);
        foreach (ModelEstimates model in models)
        {
            foreach (Cell[] row in rows(model))
            {
                csv.Write(model.Check.Study.Row(row));
            }
        }
    }

    private IEnumerable<Cell[]> Marks(ModelEstimates model)
    {
        Frame events = model.Check.Study.Events;
        Dictionary<Site, Queue<int>> rows = events
            .Sites.Zip(events.Rows)
            .GroupBy(one => one.First, one => one.Second)
            .ToDictionary(site => site.Key, site => new Queue<int>(site));
        (int Row, double Intensity)[] marks =
        [
            .. model.Check.Rounds[0].Marks.Select(mark => (rows[new(mark.X, mark.Y)].Dequeue(), mark.Intensity)),
        ];
        foreach ((int row, double intensity) in marks.OrderBy(mark => mark.Row))
        {
            Site site = job.Data.Workspace.Data.Sites[row];
            yield return [row + 1, site.X, site.Y, job.Spec.Per * intensity, 1 / Math.Sqrt(intensity), 1 / intensity];
        }
    }

    private IEnumerable<(string Response, string Name, double Value)> Scores()
    {
        foreach (ModelCheck check in models.Select(model => model.Check))
        {
            ModelFit best = check.Search.Best;
            Round observed = check.Rounds[0];
            ResidualTotals totals = observed.Totals!;
            IReadOnlyList<Grid> grids = best.Model.Grids(best.Trend, job.Spec.Quadrature);
            (string Name, double Value)[] scores =
            [
                ("loglik", best.Fit.LogLikelihood),
                ("aic", best.Aic),
                ("events", observed.Marks.Length),
                ("dummy_points", Coverage.Of(job.Data.Window, grids[best.Refinement.Level]).Count(share => share > 0)),
                ("raw_residual", totals.Raw),
                ("pearson_residual", totals.Pearson),
                ("inverse_residual", totals.Inverse),
            ];
            foreach ((string name, double value) in scores)
            {
                yield return (check.Study.Labels.FirstOrDefault("intensity"), name, value);
            }
        }
    }

    private void WriteResiduals()
    {
        string[][] groups = [.. models.Select(model => model.Check.Study.Labels)];

        // The studies may have settled on different quadratures, so their residuals are all read at the first one's cells.
        DiagnosticLayout first = models[0].Check.Layout;
        Surface[] smoothed = [.. models.Select(model => new Surface(model.Check.Layout.Grid, model.Check.Rounds[0].Smoothed))];
        using GeoTiffWriter tiff = results.GeoTiff(
            "residuals.tif",
            first.Grid,
            job.Data.Plane.System,
            [.. groups.Select(labels => labels.FirstOrDefault("residual"))],
            job.Data.Plane.IntensityUnit
        );
        foreach (int cell in Enumerable.Range(0, first.Grid.Count).Where(cell => first.Areas[cell] > 0))
        {
            tiff.Write(cell, Array.ConvertAll(smoothed, surface => job.Spec.Per * surface[first.Grid.Centre(cell)]));
        }

        tiff.Complete();
    }
}
