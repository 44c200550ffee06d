using ActorGeo.Analyses.Geostatistics.Modelling;
using ActorGeo.Reports;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Analyses.Geostatistics.Reporting;

/// <summary>The figures of the variograms and their model. They need no predictions, so they are drawn while those run.</summary>
internal sealed class VariogramFigures
{
    /// <summary>Beyond this, cross-variograms are in the table but not drawn.</summary>
    private const int MostPairs = 21,
        MostCloud = 4000;

    public VariogramFigures(Survey survey, Variography variography)
    {
        (CovarianceModel model, double cutoff) = (variography.Chosen.Model, variography.Plan.Bins.Cutoff);
        var plots = new VariogramPlots(cutoff, metres: !survey.Workspace.System.IsPlanar);
        string Name(int a, int b) =>
            a == b ? survey.Responses[a].Formula.Left : $"{survey.Responses[a].Formula.Left} with {survey.Responses[b].Formula.Left}";
        SampleVariogram[] Of(SampleVariogram[] samples, int a, int b) => [.. samples.Where(sample => (sample.A, sample.B) == (a, b))];
        Fits =
        [
            .. survey
                .Pairs.Take(MostPairs)
                .Select(pair =>
                    plots.Fit(
                        $"{Name(pair.A, pair.B)}: {(pair.A == pair.B ? "" : "cross-")}variogram",
                        Of(variography.Fitted, pair.A, pair.B),
                        model
                    )
                ),
        ];
        Average = variography.FitPlan.IsAverage ? AverageSection.Draw(survey, variography, plots) : null;
        var diagnostics = new List<Figure>();
        foreach ((int a, KrigedResponse response) in survey.Responses.Index().Where(_ => survey.Times is null))
        {
            diagnostics.Add(plots.Map($"{Name(a, a)}: variogram map", variography.Samples.Map(a)));
            diagnostics.Add(plots.Covariogram($"{Name(a, a)}: covariogram", Of(variography.Samples.Main, a, a), model));
            if (variography.FitPlan.IsChoice && survey.IsFlat)
            {
                SampleVariogram[] other = model.IsAnisotropic ? variography.Samples.Main : variography.Samples.Compass;
                diagnostics.Add(
                    plots.Fit(
                        $"{Name(a, a)}: {(other[0].Azimuth is null ? "all directions together" : "by direction")}",
                        Of(other, a, a),
                        model.IsAnisotropic ? null : model
                    )
                );
            }

            if (variography.Plan.Estimator == "cloud")
            {
                CloudPair[] cloud =
                [
                    .. VariogramCloud
                        .Of(survey.Data.Sites, response.Residuals, response.Residuals, cutoff)
                        .OrderByDescending(pair => pair.Gamma),
                ];
                diagnostics.Add(
                    plots.Cloud(
                        $"{Name(a, a)}: variogram cloud",
                        cloud.Where((_, rank) => rank < 200 || rank % (1 + cloud.Length / MostCloud) == 0)
                    )
                );
            }
        }

        Diagnostics = diagnostics;
        double[] sds = [.. survey.Responses.Select(response => response.Sd)];
        Circles =
        [
            .. model
                .Structures.Select(
                    (structure, s) =>
                        (
                            Title: $"Correlations at structure {s} ({structure.Family.Name})",
                            Components: ScaleComponent.Of(structure.Sill, sds)
                        )
                )
                .Where(scale => scale.Components.Length > 1)
                .Select(scale =>
                    VariogramPlots.Circle(scale.Title, scale.Components, [.. survey.Responses.Select(response => response.Name)])
                ),
        ];
    }

    public IReadOnlyList<Figure> Fits { get; }

    /// <summary>Null unless the job averages over models.</summary>
    public Figure? Average { get; }

    public IReadOnlyList<Figure> Diagnostics { get; }

    /// <summary>For each structure of a coregionalisation.</summary>
    public IReadOnlyList<Figure> Circles { get; }
}
