using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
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
            (job.Search?.Options.Seconds ?? 0) + job.Loads.Sum(load => load.Total),
            2 * job.Values + (job.Search?.Options.Values ?? 0),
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
        Stage simulating = Replicates.Gathered<EnvelopePlan, PatternSummary>(
            "Simulating",
            EnvelopeKernel.Name,
            job.Plan(),
            job.Loads,
            Fold,
            PatternSummary.Add
        );
        yield return simulating with
        {
            Meanwhile = () => _ = maps.Value,
        };

        if (_isolated.Count > 0)
        {
            string which = _isolated is [""] ? "" : $" of {Spelling.List(_isolated)}";
            job.Data.Inputs.Warnings.Add(
                $"The intensity is so low at an isolated event{which} that it stands for more than a tenth of the window, "
                    + "and may dominate the inhomogeneous functions. Use a wider bandwidth, or a trend."
            );
        }

        WriteTables(results);
        results.Write(new EnvelopeReport(job, _curves, _variances).Build(maps.Value), job.Data.Inputs);
    }

    private void Fold(int study, IReadOnlyList<PatternSummary> replicates)
    {
        EnvelopeSpec spec = job.Spec;
        ObservedDetails observed = replicates[0].Observed!;
        for (int f = 0; f < job.Functions.Length; f++)
        {
            double[][] curves = [.. replicates.Select(replicate => SummaryEstimator.Finish(job.Functions[f], replicate.Sums[f]))];
            bool theoryIsMean = spec.NullModel.Family == "csr" && spec.Correction != "none" && !job.Functions[f].Inhomogeneous;
            _curves.Add(
                new TestedCurve(curves, observed.Theory[f], job.Radii, theoryIsMean, spec.Rank, spec.Alpha)
                {
                    Study = job.Studies[study],
                    Function = job.Functions[f],
                    Name = spec.Functions![f],
                    Index = spec.LIndex is null ? null : LIndex.Of(curves, job.Radii, spec.Rank),
                }
            );
        }

        _variances.Add(observed.Variances);

        // In a small pattern every event stands for much of the window, so it must also weigh 20 times the average.
        if (observed.HeaviestShare > Math.Max(0.1, 20.0 / job.Studies[study].Pattern.To.Length))
        {
            _isolated.Add(job.Studies[study].Name);
        }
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
}
