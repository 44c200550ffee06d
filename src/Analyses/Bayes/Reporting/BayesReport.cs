using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Bayes.Reporting;

/// <summary>The report: the answer, then how far to trust it, then how it was made.</summary>
internal sealed class BayesReport(BayesJob job, IPosteriorFit validation, ReportAdditions additions)
{
    public Report Build(SurfaceMap? surfaces, FitSummary fit, FitFigures[] figures, Scores[] scores)
    {
        string names = Display.Series([.. job.Responses.Select(response => response.Name)]);
        var report = new Report(
            job.Spec.Title ?? (surfaces?.Row.Classified.Length > 0 ? $"Probability surfaces of {names}" : $"A spatial model of {names}"),
            $"A Bayesian geostatistical model of {job.Data.Count:N0} observations from {Path.GetFileName(job.Data.Source)}, with {job.DrawCount:N0} posterior draws. "
                + $"Made by ActorGeo {Product.Version}."
        );
        additions.First(report);
        if (surfaces is not null)
        {
            new MapSections(surfaces, report).Write();
            new BioclimateSections(surfaces, report).Write(job.WhatIf);
            additions.AfterMaps(report);
        }
        else if (!validation.Plan.IsWanted)
        {
            IEnumerable<string> medians = fit
                .Parameters.Of(job.Responses[0])
                .Where(p => p.IsSampled)
                .Select(p => $"{p.Name} {Display.Number(p.Summary.Q500)}");
            report.Lead($"The posterior medians for {job.Responses[0].Name} are: {string.Join(", ", medians)}.");
        }

        ScoreSection.Write(report, validation.Plan, scores);
        if (job.Data.RowsWhere(validation.Refitted.Contains) is { } rows)
        {
            report.Note(
                $"The fit leans heavily on {rows}, so for leave-one-out the model was fitted again without "
                    + $"{(validation.Refitted.Length > 1 ? "each" : "it")}."
            );
        }

        if (validation.Selection is { } selection)
        {
            WriteAccuracy(report, selection, job.DrawCount);
        }

        WriteModel(report, fit, figures);
        WriteMethod(report);
        return report;
    }

    private static void WriteAccuracy(Report report, SelectionData selection, int draws)
    {
        report.Heading("Numerical accuracy");
        report.Paragraph(
            selection.Rule is { } rule
                ? $"The predictions come from {rule.Draws.Length:N0} weighted draws, which stand for all {draws:N0}. The errors are "
                    + "the greatest at a sample of the places, from the nearest to a station to the furthest."
                : $"The predictions come from all {draws:N0} draws, since no smaller set was accurate enough."
        );
        report.Table(
            ["Result", "Error added by the weighted draws", "Monte Carlo standard error of the chains"],
            [
                [
                    "A probability",
                    Display.Fixed(selection.AddedToProbability, "0.0000"),
                    Display.Fixed(selection.MonteCarloOfProbability, "0.0000"),
                ],
                [
                    "A quantile, in standard deviations",
                    Display.Fixed(selection.AddedToQuantile, "0.0000"),
                    Display.Fixed(selection.MonteCarloOfQuantile, "0.0000"),
                ],
            ]
        );
    }

    private void WriteModel(Report report, FitSummary fit, FitFigures[] drawn)
    {
        report.Section("Fitted model");
        double[] rhats = [.. job.Responses.SelectMany(fit.Parameters.Of).Select(p => p.Summary.Rhat).Where(double.IsFinite)];
        report.Lead(
            $"The variogram, the parameters and the chains{(rhats.Length > 0 ? $", whose greatest R-hat is {rhats.Max():0.000}" : "")}."
        );
        report.Show(
            FigureSize.Wide,
            [
                .. drawn.Select(figures => figures.Variogram),
                .. drawn.Select(figures => figures.Intervals),
                .. fit.Smooths.Select(one => one.Draw()),
            ]
        );
        report.Note(
            job.IsLatent
                ? "The variogram is that of the latent field, which is not observed; so it has no points."
                : "The points are the semivariance of least-squares residuals; larger ones have more pairs. Removing a trend lowers them at long distances."
        );
        foreach ((Response response, FitFigures figures) in job.Responses.Zip(drawn))
        {
            report.Heading(
                response.Spec.Formula
                    + (response.Parents.Count > 0 ? $", given {string.Join(" and ", response.Parents.Select(p => p.Formula.Left))}" : "")
            );
            report.Table(
                ["Parameter", "Mean", "SD", "2.5%", "Median", "97.5%", "R-hat", "Bulk ESS", "Tail ESS", "Geweke z"],
                fit.Parameters.Of(response)
                    .Select(
                        string[] (p) =>
                            [
                                p.Name,
                                .. new[] { p.Summary.Mean, p.Summary.Sd, p.Summary.Q025, p.Summary.Q500, p.Summary.Q975 }.Select(value =>
                                    Display.Number(value)
                                ),
                                Display.Fixed(p.Summary.Rhat, "0.000"),
                                Display.Fixed(p.Summary.EssBulk, "N0"),
                                Display.Fixed(p.Summary.EssTail, "N0"),
                                Display.Fixed(BayesTables.WorstGeweke(p.Summary), "0.0"),
                            ]
                    )
            );
            report.Show(FigureSize.Panel, [.. figures.Chains, .. figures.Pairs]);
        }

        report.Note(
            "phi is the decay of the correlation, and nu its smoothness. xi2 is the variance about the trend; kappa is the nugget's share of it, "
                + "tau2 the nugget, and sigma2 the rest. The correlation falls to 0.05 at the effective range. Chains that have mixed have R-hat "
                + "below 1.01 and effective sample sizes (ESS) above 400. Geweke's z is that of the worst chain. In a plot of ranks, "
                + "each line is a chain's share of the draws below a rank, less the even share; independent draws would mostly keep "
                + "within the band."
                + (
                    job.Responses.Any(response => response.Model.Priors.IsAnisotropic)
                        ? " The range is longest along the azimuth, in degrees clockwise from north, and shorter by the ratio across it."
                        : ""
                )
        );
    }

    private void WriteMethod(Report report)
    {
        report.Method(
            $"Each response {(job.IsLatent ? "depends, through its distribution, on" : "is")} a Gaussian process about a trend, with "
                + "covariance ξ²[(1 − κ)H + κI] for a spatial correlation H. "
                + "Markov chains sample its posterior. Each draw gives a normal distribution for that process at each place, and the maps "
                + "summarise the mixture of those distributions. So they carry the uncertainty of the parameters, but take the model's form, "
                + "the covariates and the data as right.",
            Settings.Of(job, validation.Plan).Concat(additions.Settings),
            additions.Job
        );
    }
}
