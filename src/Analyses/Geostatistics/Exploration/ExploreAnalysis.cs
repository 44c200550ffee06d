using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Screening;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Geostatistics.Exploration;

/// <summary>The job kind <c>explore</c>: a first look at a table of places.</summary>
internal sealed class ExploreAnalysis(JobInputs inputs, ExploreSpec spec) : IJobKind
{
    private readonly ExploredData _data = new(inputs, spec);

    public JobSpec Resolved =>
        spec with
        {
            Data = _data.Workspace.Resolve(spec.Data),
            Variables = spec.Variables ?? [.. _data.Columns.Select(column => column.Name.Replace(" (column)", ""))],
        };

    public IReadOnlyList<string> Description => [.. Settings.Select(setting => setting.ToString())];

    public Cost Cost =>
        new(
            1 + 4e-6 * _data.Frame.Count * (_data.Columns.Length + 2),
            120_000_000 + 100L * _data.Frame.Count * (_data.Columns.Length + 5),
            1_000_000 + 200L * _data.Frame.Count
        );

    private Setting[] Settings =>
        [
            .. inputs.DataSettings(_data.Workspace, _data.Frame.Count),
            new(
                "Variables",
                inputs.Mark(
                    "variables",
                    _data.Columns.Length > 0
                        ? Spelling.List([.. _data.Columns.Select(column => column.Name)], 30)
                        : "none but the coordinates"
                )
            ),
        ];

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        var screenings = new ColumnScreening[_data.Columns.Length];
        if (screenings.Length > 0)
        {
            double[][] columns = [.. _data.Columns.Select(column => column.Values)];
            yield return ScreeningKernel.Stage(_data.Frame.Sites, columns, (column, found) => screenings[column] = found);
        }

        var findings = new Findings(_data, screenings);
        findings.Write(results);
        string file = Path.GetFileName(_data.Frame.Source);
        var report = new Report(
            spec.Title ?? $"A first look at {file}",
            $"{_data.Frame.Count:N0} rows of {file}. Made by ActorGeo {Product.Version}."
        );
        new ExploreSections(Cartography.Ground(inputs, _data.Workspace), _data, findings, report).Write();
        report.Method(
            "An isolated extreme lies beyond all of its eight neighbours, and at least five robust standard deviations from their median, on the "
                + "suggested scale. A stray site is far from every group of others. The Box-Cox power is the one under which the values are most "
                + "nearly normal; it ignores trends and spatial correlation, so its interval is too narrow.",
            Settings,
            Resolved
        );
        results.Write(report, inputs);
    }
}
