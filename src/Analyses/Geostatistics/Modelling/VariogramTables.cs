using ActorGeo.Analyses.Outputs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>Writes the tables of the variograms and their model.</summary>
internal sealed class VariogramTables(Survey survey, Variography variography, ResultFolder results)
{
    public void Write()
    {
        WriteVariograms();
        WriteMaps();
        WriteModel();
        if (variography.Plan.Estimator == "cloud")
        {
            WriteCloud();
        }

        if (variography.Comparison is { } comparison)
        {
            WriteComparison(comparison);
        }

        if (variography.Fit!.Average is { } average)
        {
            WriteAverage(average);
        }

        if (survey.Responses.Length > 1)
        {
            WriteComponents();
        }
    }

    private static double If(bool applies, double value) => applies ? value : double.NaN;

    private string Name(int response) => survey.Responses[response].Name;

    /// <summary>The columns that only data with times has.</summary>
    private T[] InTime<T>(params T[] cells) => survey.Times is null ? [] : cells;

    private void WriteVariograms()
    {
        using CsvWriter csv = results.Csv(
            "variogram.csv",
            ["response", "with", "direction", "bin", "pairs", "distance", "gamma", "covariance", .. InTime("lag", "time_lag")]
        );
        foreach (SampleVariogram sample in variography.Samples.Main)
        {
            Cell[] names = [Name(sample.A), Name(sample.B), sample.Azimuth ?? double.NaN];
            Cell[] lag = InTime<Cell>(sample.TimeLag ?? 0, sample.Duration);
            foreach (VariogramBin bin in sample.Bins)
            {
                csv.Write([.. names, bin.Number, bin.Pairs, bin.Distance, bin.Gamma, bin.Covariance, .. lag]);
            }
        }
    }

    private void WriteMaps()
    {
        using CsvWriter csv = results.Csv("variogram_map.csv", "response", "dx", "dy", "pairs", "gamma");
        var cells = new LagCells(variography.Plan.Bins.Cutoff);
        for (int a = 0; a < survey.Responses.Length; a++)
        {
            foreach (VariogramBin bin in variography.Samples.Map(a))
            {
                csv.Write(Name(a), cells.Centre(bin.Number).X, cells.Centre(bin.Number).Y, bin.Pairs, bin.Gamma);
            }
        }
    }

    private void WriteCloud()
    {
        using CsvWriter csv = results.Csv("cloud.csv", "response", "with", "point", "with_point", "distance", "azimuth", "gamma");
        foreach ((int a, int b) in survey.Pairs)
        {
            foreach (
                CloudPair pair in VariogramCloud.Of(
                    survey.Data.Sites,
                    survey.Responses[a].Residuals,
                    survey.Responses[b].Residuals,
                    variography.Plan.Bins.Cutoff
                )
            )
            {
                csv.Write(
                    Name(a),
                    Name(b),
                    survey.Data.Rows[pair.First] + 1,
                    survey.Data.Rows[pair.Second] + 1,
                    pair.Distance,
                    pair.Azimuth,
                    pair.Gamma
                );
            }
        }
    }

    private void WriteModel()
    {
        string[] names = ["response", "with", "structure", "family"];
        string[] numbers = ["sill", "range", "effective_range", "nu", "exponent", "slope", "azimuth", "ratio", "correlation"];
        using CsvWriter csv = results.Csv(
            "model.csv",
            [.. names, .. numbers, .. InTime("time_family", "time_range", "speed", "time_shape")]
        );
        foreach ((int a, int b) in survey.Pairs)
        {
            foreach ((int index, Structure s) in variography.Chosen.Model.Structures.Index())
            {
                Cell[] inSpace =
                [
                    If(s.Family.Kind != StructureKind.Unbounded, s.Sill[a, b]),
                    If(s.Family.Kind == StructureKind.Bounded, s.Range),
                    s.EffectiveRange,
                    If(s.Family.Shape?.Name == "nu", s.Shape),
                    If(s.Family.Shape?.Name == "exponent", s.Shape),
                    If(s.Family.Kind == StructureKind.Unbounded, s.Sill[a, b]),
                    If(s.IsAnisotropic, s.Azimuth),
                    If(!s.Family.IsNoise, s.Ratio),
                    If(a != b && s.Sill[a, a] * s.Sill[b, b] > 0, SillMatrix.Correlations(s.Sill)[a, b]),
                ];
                double timeShape = If(s.Time?.Family.Shape is not null, s.Time?.Shape ?? 1);
                Cell[] inTime = InTime<Cell>(s.Time?.Family.Name, s.Time?.Range ?? double.NaN, If(s.Speed > 0, s.Speed), timeShape);
                csv.Write([Name(a), Name(b), index, s.Family.Name, .. inSpace, .. inTime]);
            }
        }
    }

    private void WriteAverage(AveragedModel[] average)
    {
        using CsvWriter csv = results.Csv(
            "average.csv",
            "model",
            "weight",
            "scale",
            "structure",
            "family",
            "sill",
            "range",
            "nu",
            "azimuth",
            "ratio"
        );
        foreach ((int m, AveragedModel one) in average.Index())
        {
            foreach ((int index, Structure s) in one.Model.Structures.Index())
            {
                csv.Write(
                    m + 1,
                    one.Weight,
                    survey.Responses[0].On(one.Scale),
                    index,
                    s.Family.Name,
                    s.Sill[0, 0],
                    If(!s.Family.IsNoise, s.Range),
                    If(s.Family.Shape is not null, s.Shape),
                    If(s.IsAnisotropic, s.Azimuth),
                    If(!s.Family.IsNoise, s.Ratio)
                );
            }
        }
    }

    private void WriteComparison(ModelComparison comparison)
    {
        using CsvWriter csv = results.Csv(
            "comparison.csv",
            "model",
            "parameters",
            "chosen",
            "response",
            "rmse",
            "mae",
            "r2",
            "crps",
            "coverage95",
            "log_likelihood",
            "weight",
            "scale"
        );
        foreach ((int m, Candidate candidate) in comparison.Candidates.Index().OrderBy(one => comparison.Losses[one.Index]))
        {
            foreach ((int a, ValidationScores s) in comparison.Scores[m].Index())
            {
                double logLikelihood = variography.FitPlan is { IsLikelihood: true } or { IsAverage: true }
                    ? -comparison.Criterion(m) / 2
                    : double.NaN;
                csv.Write(
                    candidate.Name,
                    candidate.Template.FreeCount,
                    m == comparison.Chosen ? "true" : "false",
                    Name(a),
                    s.Rmse,
                    s.Mae,
                    s.R2,
                    s.Crps,
                    s.Coverage95,
                    logLikelihood,
                    candidate.Weight,
                    survey.Responses[a].On(candidate.Scale)
                );
            }
        }
    }

    private void WriteComponents()
    {
        using CsvWriter csv = results.Csv("components.csv", "structure", "component", "share", "response", "loading", "correlation");
        foreach ((int s, Structure structure) in variography.Chosen.Model.Structures.Index())
        {
            foreach (
                (int k, ScaleComponent component) in ScaleComponent
                    .Of(structure.Sill, [.. survey.Responses.Select(response => response.Sd)])
                    .Index()
            )
            {
                for (int a = 0; a < survey.Responses.Length; a++)
                {
                    csv.Write(s, k + 1, component.Share, Name(a), component.Loadings[a], component.Correlations[a]);
                }
            }
        }
    }
}
