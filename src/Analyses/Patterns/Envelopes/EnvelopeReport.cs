using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Patterns.Summaries;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <summary>The findings, figures and tests of an <c>envelope</c> job.</summary>
/// <param name="curves">Study by study, each function in turn.</param>
/// <param name="variances">For each study, the estimates of the variance of K.</param>
internal sealed class EnvelopeReport(EnvelopeJob job, IReadOnlyList<TestedCurve> curves, IReadOnlyList<double[][]> variances)
{
    public Report Build(Figure[] maps)
    {
        (EnvelopeSpec spec, Plane plane) = (job.Spec, job.Data.Plane);
        Report report = ReportParts.Start(
            spec,
            $"The events against {job.NullModel.Title}",
            $"Envelopes of {spec.Simulations:N0} simulations, for {ReportParts.Source(job.Data)}."
        );
        CurveFindings Findings(TestedCurve curve) => new(curve, plane, job.NullModel.Title);
        if (spec.LIndex is not null)
        {
            LIndex.Show(report, plane, curves, spec.Alpha, job.NullModel.Title);
        }

        report.Section("Findings");
        curves.Take(10 * ReportParts.MaxStudies).ToList().ForEach(curve => report.Paragraph(Findings(curve).Sentence));
        report.Note(
            $"A curve that leaves the grey global envelope anywhere is significant at the level {spec.Alpha}. "
                + (
                    spec.Simulations > 0
                        ? $"The pointwise bounds test, at the level {Display.Number(2.0 * spec.Rank / (spec.Simulations + 1), 2)}, only a distance chosen beforehand. "
                        : ""
                )
                + "K, L and H sum over all shorter distances, so a departure at short range lingers in them; the pair correlation does not."
        );
        if (spec.NullModel.Family == "csr")
        {
            report.Note(
                "Events are more clustered than uniform ones when they attract each other, and also when their intensity merely varies. "
                    + "This test cannot tell which. 'functions: [Linhom]' allows for the intensity."
            );
        }

        job.Search?.NoteThePilot(report);
        IEnumerable<Figure> Figures(int study) =>
            [
                maps[study],
                .. curves.Skip(study * job.Functions.Length).Take(job.Functions.Length).Select(curve => Findings(curve).Draw()),
                .. job.Search?.Figures(study) ?? [],
                .. VarianceFigures(study),
            ];
        Figure[] figures = spec.LIndex is null ? [.. report.Shown(job.Studies).SelectMany((_, study) => Figures(study))] : maps;
        report.Show(figures.Length == 2 * maps.Length || figures.Length == 4 ? FigureSize.Wide : FigureSize.Panel, figures);
        report.Section("Tests");
        bool labelled = job.Headers.Length > 0;
        report.Table(
            [.. labelled ? ["Pattern"] : Array.Empty<string>(), "Function", "Test", "Finding", "Statistic", "p"],
            curves
                .Take(2 * ReportParts.MaxStudies)
                .SelectMany(curve =>
                    Findings(curve)
                        .Rows.Select(string[] (row) => [.. labelled ? [curve.Study.Name] : Array.Empty<string>(), curve.Name, .. row])
                ),
            textColumns: labelled ? 4 : 3
        );
        report.Method(
            "Each function is estimated on the events, and in the same way on each simulation of the null model. A p-value is the observed curve's rank over the number of curves. "
                + (
                    spec.NullModel.Family == "inhomogeneous"
                        ? "The null model's intensity was estimated from these events, so the p-values are approximate."
                        : "The tests are exact, provided that the null model's parameters were not fitted to these events."
                ),
            job.Settings,
            spec
        );
        return report;
    }

    private IEnumerable<Figure> VarianceFigures(int study)
    {
        if (job.Spec.Variance)
        {
            double unit = job.Data.Plane.Unit;
            var plot = new Plot(job.Studies[study].Title("Standard error of K"), job.Data.Plane.Axis("distance r"), null)
            {
                YFromZero = true,
            };
            string[] names = ["Ripley", "Lotwick-Silverman", "Chetwynd-Diggle", "subregions", "simulated"];
            double[][] estimates =
            [
                .. variances[study],
                curves[study * job.Functions.Length + Array.IndexOf(job.Functions, new(Summary.K))].Variance,
            ];
            foreach ((int v, double[] variance) in estimates.Index().Where(curve => curve.Item.Any(double.IsFinite)))
            {
                plot.Line(
                    variance.Select((value, step) => (job.Radii[step] / unit, Math.Sqrt(value) / unit / unit)),
                    Palette.Series[v],
                    names[v]
                );
            }

            yield return plot.Draw(440, 340);
        }
    }
}
