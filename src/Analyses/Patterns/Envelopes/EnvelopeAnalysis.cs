using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <summary>The job kind <c>envelope</c>: summary functions of a pattern, among those of simulations from a null model.</summary>
internal sealed class EnvelopeAnalysis(EnvelopeJob job) : IJobKind
{
    private readonly List<TestedCurve> _curves = [];

    /// <summary>For each study, the estimates of the variance of K.</summary>
    private readonly List<double[][]> _variances = [];
    private readonly List<string> _isolated = [];

    public JobSpec Resolved => job.Spec;

    public IReadOnlyList<string> Description => [.. job.Settings.Select(setting => setting.ToString())];

    public Cost Cost =>
        Replicates.Cost(
            job.Data,
            (job.Search?.Seconds ?? 0) + job.Loads.Sum(load => load.Total),
            2 * job.Values + (job.Search?.Values ?? 0),
            0
        );

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        foreach (Stage stage in job.Search?.Stages(results, job.Headers, job.Spec.Seed) ?? [])
        {
            yield return stage;
        }

        var maps = new Lazy<Figure[]>(() =>
            job.Spec.LIndex is null
                ? [.. job.Studies.Take(ReportParts.MaxStudies).Select(study => study.Map(job.Data.Plane))]
                : [job.Data.Studies(null).Single().Map(job.Data.Plane)]
        );
        yield return Replicates.Gathered("Simulating", EnvelopeKernel.Name, job.Plan(), job.Loads, Fold) with
        {
            Meanwhile = () => _ = maps.Value,
        };

        if (_isolated.Count > 0)
        {
            job.Data.Inputs.Warnings.Add(
                $"The intensity is so low at an isolated event{(_isolated is [""] ? "" : $" of {Spelling.List(_isolated)}")} that it stands for more than a tenth of the window, "
                    + "and may dominate the inhomogeneous functions. Use a wider bandwidth, or a trend."
            );
        }

        WriteTables(results);
        results.Write(Compose(maps.Value), job.Data.Inputs.Warnings);
    }

    private void Fold(int study, IReadOnlyList<double[]> replicates)
    {
        (EnvelopeSpec spec, int count, int functions) = (job.Spec, job.Radii.Count, job.Functions.Length);
        double[] Curve(double[] values, int place) => values[(place * count)..((place + 1) * count)];
        for (int f = 0; f < functions; f++)
        {
            double[][] curves = [.. replicates.Select(values => Curve(values, f))];
            bool theoryIsMean = spec.NullModel.Family == "csr" && spec.Correction != "none" && !job.Functions[f].Inhomogeneous;
            _curves.Add(
                new TestedCurve(curves, Curve(replicates[0], functions + f), job.Radii, theoryIsMean, spec.Rank, spec.Alpha)
                {
                    Study = job.Studies[study],
                    Function = job.Functions[f],
                    Name = spec.Functions![f],
                    Index = spec.LIndex is null ? null : LIndex.Of(curves, job.Radii, spec.Rank),
                }
            );
        }

        _variances.Add(spec.Variance ? [.. EnvelopeKernel.Variances.Select((_, v) => Curve(replicates[0], 2 * functions + v))] : []);
        _isolated.AddRange(replicates[0][^1] > Math.Max(0.1, 20.0 / job.Studies[study].Pattern.To.Length) ? [job.Studies[study].Name] : []);
    }

    private void WriteTables(ResultFolder results)
    {
        TestedCurve.Write(results, job.Headers, _curves);
        using CsvWriter tests = results.Csv("tests.csv", [.. job.Headers, "function", "test", "statistic", "p_value"]);
        foreach (TestedCurve curve in _curves)
        {
            foreach ((string name, TestResult result) in curve.Tests)
            {
                tests.Write(curve.Study.Row(curve.Name, name, result.Statistic, result.P));
            }
        }

        if (job.Spec.LIndex is not null)
        {
            LIndex.Write(results, job.Headers, _curves);
        }

        if (job.Spec.Variance)
        {
            using CsvWriter csv = results.Csv("variance.csv", [.. job.Headers, "step", "r", .. EnvelopeKernel.Variances]);
            foreach ((Study study, double[][] estimates) in job.Studies.Zip(_variances))
            {
                for (int step = 0; step < job.Radii.Count; step++)
                {
                    csv.Write(study.Row([step, job.Radii[step], .. estimates.Select(estimate => (Cell)estimate[step])]));
                }
            }
        }
    }

    private Report Compose(Figure[] maps)
    {
        (EnvelopeSpec spec, Plane plane) = (job.Spec, job.Data.Plane);
        Report report = ReportParts.Start(
            spec,
            $"The events against {job.NullModel}",
            $"Envelopes of {spec.Simulations:N0} simulations, for {ReportParts.Source(job.Data)}."
        );
        CurveFindings Findings(TestedCurve curve) => new(curve, plane, job.NullModel);
        if (spec.LIndex is not null)
        {
            LIndex.Show(report, plane, _curves, spec.Alpha, job.NullModel);
        }

        report.Section("Findings");
        _curves.Take(10 * ReportParts.MaxStudies).ToList().ForEach(curve => report.Paragraph(Findings(curve).Sentence));
        report.Note(
            $"A curve that leaves the grey global envelope anywhere is significant at the level {spec.Alpha}. "
                + (
                    spec.Simulations > 0
                        ? $"The pointwise bounds test, at the level {Display.Number(2.0 * spec.Rank / (spec.Simulations + 1), 2)}, only a distance chosen beforehand. "
                        : ""
                )
                + "K, L and H sum over all shorter distances, so a departure at short range lingers in them; the pair correlation does not."
        );
        IEnumerable<Figure> Figures(int study) =>
            [
                maps[study],
                .. _curves.Skip(study * job.Functions.Length).Take(job.Functions.Length).Select(curve => Findings(curve).Draw()),
                .. job.Search?.Figures(study) ?? [],
                .. VarianceFigures(study),
            ];
        Figure[] figures = spec.LIndex is null ? [.. report.Shown(job.Studies).SelectMany((_, study) => Figures(study))] : maps;
        report.Show(figures.Length == 2 * maps.Length || figures.Length == 4 ? FigureSize.Wide : FigureSize.Panel, figures);
        report.Section("Tests");
        bool labelled = job.Headers.Length > 0;
        report.Table(
            [.. labelled ? ["Pattern"] : Array.Empty<string>(), "Function", "Test", "Finding", "Statistic", "p"],
            _curves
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
            double[][] curves =
            [
                .. _variances[study],
                _curves[study * job.Functions.Length + Array.IndexOf(job.Functions, new(Summary.K))].Variance,
            ];
            foreach ((int v, double[] variance) in curves.Index().Where(curve => curve.Item.Any(double.IsFinite)))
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
