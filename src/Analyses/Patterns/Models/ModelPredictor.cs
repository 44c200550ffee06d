using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Analyses.Targets;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Windows;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>Where each study's results stand in a target's row: first all the intensities, then all the chances of an event.</summary>
/// <param name="IsGibbs">Whether the trend differs from the intensity, and so is a result of its own.</param>
[MessagePackObject]
internal sealed record ModelRow([property: Key(0)] int Studies, [property: Key(1)] bool IsGibbs)
{
    public int Intensity(int study) => study * (IsGibbs ? 3 : 2);

    public int Error(int study) => Intensity(study) + 1;

    public int Trend(int study) => Intensity(study) + (IsGibbs ? 2 : 0);

    public int Chance(int study) => Intensity(Studies) + study;

    /// <param name="headers">Of the studies' labels.</param>
    /// <param name="hasCells">Whether the targets have a size, and so a chance of an event.</param>
    public MapSchema Schema(string[] headers, Study[] studies, bool hasCells)
    {
        var schema = new MapSchema { Width = Chance(Studies) };
        string[][] groups = [.. studies.Select(study => study.Labels)];
        string[][] bands = [.. groups.Where(_ => hasCells).Select(string[] (labels) => [labels.FirstOrDefault("probability")])];
        schema.Write(new("intensity", headers, groups, IsGibbs ? ["intensity", "se", "trend"] : ["intensity", "se"]), 0);
        schema.Write(new("probability", headers, bands, ["probability"]), Chance(0));
        for (int study = 0; study < Math.Min(Studies, Reporting.ReportParts.MaxStudies); study++)
        {
            schema.Show(Intensity(study), IsGibbs ? 3 : 2);
            schema.Show(Chance(study));
        }

        return schema;
    }
}

/// <summary>One study's fitted model, as far as its maps need it.</summary>
/// <param name="Covariance">Of the trend's coefficients, the intercept being that of the intensity.</param>
/// <param name="Knots">With the two sets of factors, a <see cref="Calibration"/>; null for a Poisson model, which needs none.</param>
[MessagePackObject]
internal sealed record FittedTrend(
    [property: Key(0)] string Formula,
    [property: Key(1)] double[] Coefficients,
    [property: Key(2)] double[][] Covariance,
    [property: Key(3)] double[]? Knots,
    [property: Key(4)] double[]? IntensityFactors,
    [property: Key(5)] double[]? RateFactors
);

/// <param name="CellArea">NaN when the targets have no size.</param>
/// <param name="Per">The area that the intensities refer to.</param>
[MessagePackObject]
internal sealed record FittedModels(
    [property: Key(0)] ModelRow Row,
    [property: Key(1)] SiteGroups Window,
    [property: Key(2)] Dictionary<string, SurfaceData> Covariates,
    [property: Key(3)] FittedTrend[] Studies,
    [property: Key(4)] double CellArea,
    [property: Key(5)] double Per
);

/// <summary>
/// The intensity of fitted point processes, its standard error by the delta method, and the chance of an event in a cell.
/// </summary>
internal sealed class ModelPredictor : IPredictor
{
    public const string Name = "patterns.model-map/1";

    private readonly FittedModels _models;
    private readonly Dictionary<string, Trend> _trends;

    public ModelPredictor(FittedModels models)
    {
        _models = models;
        Window window = models.Window.ToWindow();
        IEnumerable<string> formulas = models.Studies.Select(study => study.Formula).Distinct();
        _trends = formulas.ToDictionary(formula => formula, formula => new Trend(new(formula, models.Covariates), window));
    }

    /// <summary>√(zᵀ Σ z) for each place, given the leading columns of z.</summary>
    public static double[] Errors(double[][] covariance, double[][] columns)
    {
        double[] variances = new double[columns[0].Length];
        for (int k = 0; k < columns.Length; k++)
        {
            double[] product = new double[variances.Length];
            for (int j = 0; j <= k; j++)
            {
                Vectors.AddScaled(product, (j == k ? 1 : 2) * covariance[k][j], columns[j]);
            }

            Vectors.AddProduct(variances, product, columns[k]);
        }

        return Array.ConvertAll(variances, variance => Math.Sqrt(Math.Max(0, variance)));
    }

    public void Predict(TargetBatch targets, Rows rows, CancellationToken cancellation)
    {
        ModelRow at = _models.Row;
        foreach ((int study, FittedTrend fit) in _models.Studies.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            double[][] columns = _trends[fit.Formula].Columns(targets.Frame.Sites);
            double[] relativeErrors = Errors(fit.Covariance, columns);
            double[] trends = new DesignBlock(columns, relativeErrors, false).Intensity(fit.Coefficients[..columns.Length]);
            Calibration? calibration = fit.Knots is null ? null : new(fit.Knots, fit.IntensityFactors!, fit.RateFactors!);
            foreach (int target in Quadrature.Complete(columns))
            {
                double trend = trends[target];
                Span<double> row = rows[target];
                row[at.Trend(study)] = _models.Per * trend;
                row[at.Intensity(study)] = _models.Per * (at.IsGibbs ? calibration!.Intensity(trend) : trend);
                row[at.Error(study)] = row[at.Intensity(study)] * relativeErrors[target];
                row[at.Chance(study)] = 1 - Math.Exp(-(calibration?.Rate(trend) ?? trend) * _models.CellArea);
            }
        }
    }
}
