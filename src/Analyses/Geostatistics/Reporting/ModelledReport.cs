using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Geostatistics.Mapping;
using ActorGeo.Analyses.Geostatistics.Modelling;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics.Reporting;

/// <summary>The report: the answer, then how far to trust it, then how it was made.</summary>
internal sealed class ModelledReport(
    ModelledSpec spec,
    Survey survey,
    Variography variography,
    ValidationPlan validation,
    ReportAdditions additions
)
{
    public Report Build(
        VariogramFigures figures,
        Scores[] scores,
        SurfaceMap? output,
        IMapping? mapping,
        Adaptation? adaptation,
        IEnumerable<Setting> settings
    )
    {
        string names = Display.Series([.. survey.Responses.Select(response => response.Name)]);
        (string title, string method) = spec switch
        {
            KrigeSpec => ($"Kriging of {names}", KrigingName()),
            SimulateSpec simulate => (
                $"Simulation of {names}",
                $"{(simulate.Conditional ? "Conditional" : "Unconditional")} Gaussian simulation"
            ),
            _ => ($"The variogram of {names}", "A variogram model"),
        };
        var report = new Report(
            spec.Title ?? title,
            $"{method}, from {survey.Data.Count:N0} rows of {Path.GetFileName(survey.Data.Source)}. Made by ActorGeo {Product.Version}."
        );
        additions.First(report);
        var sections = new ModelSections(survey, variography, figures, report, adaptation);
        if (output is not null)
        {
            new MapSections(output, report).Write();
            mapping!.Show(report);
            additions.AfterMaps(report);
        }
        else
        {
            sections.WriteModel();
        }

        if (validation.IsWanted)
        {
            ScoreSection.Write(report, validation, scores);
        }

        if (validation is { IsWanted: true, Refits: false } && variography.FitPlan.IsNeeded && spec.Validate!.File is null)
        {
            report.Note(
                "The model was fitted to these same rows and is held fixed, so it looks a little better than it is. "
                    + "'validate: {folds: 10, refit: true}' fits it again without each fold."
            );
        }

        if (output is not null)
        {
            sections.WriteModel();
        }

        sections.WriteDiagnostics();
        report.Method(
            "Each response is taken to be a trend plus a random field. The empirical variograms are those of the trend's "
                + "least-squares residuals. "
                + (
                    mapping is null ? ""
                    : variography.FitPlan.IsAverage
                        ? $"{mapping.Method} The maps mix the models of the average, so their uncertainty includes that of the trend and of the model."
                    : $"{mapping.Method} The uncertainty includes that of an estimated trend, but takes the variogram model as known."
                ),
            settings.Concat(additions.Settings),
            additions.Job
        );
        return report;
    }

    private string KrigingName() =>
        (
            survey.Responses.All(response => response.Spec.Mean is not null) ? "Simple"
            : survey.Responses.Any(response => response.Formula.Terms.Count > 0) ? "Universal"
            : "Ordinary"
        ) + (survey.Responses.Length > 1 ? " cokriging" : " kriging");
}
