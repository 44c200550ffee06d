using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Times;

/// <summary>The job kind <c>envelope</c> on dated events: are those that are close in space also close in time?</summary>
internal sealed class SpaceTimeAnalysis(SpaceTimeJob job) : IJobKind
{
    private static readonly string[] Estimates = ["step", "time_step", "r", "t", "observed", "space", "time", "excess", "residual"];
    private static readonly string[] Bounds = ["lower", "upper", "global_lower", "global_upper"];

    public JobSpec Resolved => job.Spec;

    public IReadOnlyList<string> Description => [.. job.Settings.Select(setting => setting.ToString())];

    public Cost Cost => Replicates.Cost(job.Data, job.Loads.Sum(load => load.Total), 2 * job.Values, 0);

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        List<TestedSurface> surfaces = [];
        yield return Replicates.Gathered<SpaceTimePlan, SpaceTimeSummary>(
            "Permuting the times",
            SpaceTimeKernel.Name,
            job.Plan(),
            job.Loads,
            (study, replicates) => surfaces.Add(new(job.Studies[study], replicates, job.Spec)),
            SpaceTimeSummary.Add
        );

        WriteSurfaces(results, surfaces);
        WriteTests(results, surfaces);
        results.Write(new SpaceTimeReport(job, surfaces).Build(), job.Data.Inputs);
    }

    private void WriteSurfaces(ResultFolder results, List<TestedSurface> surfaces)
    {
        using CsvWriter csv = results.Csv("space_time.csv", [.. Study.Headers(job.Spec), .. Estimates, .. Bounds]);
        foreach (TestedSurface surface in surfaces)
        {
            for (int cell = 0; cell < surface.Observed.Length; cell++)
            {
                (int step, int timeStep) = Math.DivRem(cell, job.Lags.Count);
                csv.Write(
                    surface.Study.Row(
                        step,
                        timeStep,
                        job.Radii[step],
                        job.Lags[timeStep],
                        surface.Observed[cell],
                        surface.Margins.Space[step],
                        surface.Margins.Time[timeStep],
                        surface.Excess(surface.Observed[cell], cell),
                        surface.Interaction.Residuals[cell],
                        surface.Pointwise[cell].Low,
                        surface.Pointwise[cell].High,
                        surface.Erl.Band[cell].Low,
                        surface.Erl.Band[cell].High
                    )
                );
            }
        }
    }

    private void WriteTests(ResultFolder results, List<TestedSurface> surfaces)
    {
        using CsvWriter csv = results.Csv("tests.csv", [.. Study.Headers(job.Spec), "function", "test", "statistic", "p_value"]);
        foreach (TestedSurface surface in surfaces)
        {
            foreach ((string name, TestResult result) in surface.Tests)
            {
                csv.Write(surface.Study.Row(SpaceTimeJob.Function, name, result.Statistic, result.P));
            }
        }
    }
}
