using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>What <c>relative_risk</c> adds to an <c>intensity</c> job: its patterns of two types, their test, and their maps.</summary>
internal sealed class RiskMaps
{
    private const string Key = "relative_risk";
    private const int DarkRed = 0x67001F;
    private const int DarkBlue = 0x053061;

    private readonly EventData _data;
    private readonly RelativeRiskSpec _spec;

    public RiskMaps(EventData data, IntensitySpec job, RelativeRiskSpec spec)
    {
        _data = data;
        _spec = spec;
        data.Inputs.Refuse(
            (Key, data.Times is not null, "it compares places, and not times. Remove 'data.time'; 'by: year(date)' compares each year."),
            (Key, spec.Cases.Equals(spec.Controls, StringComparison.OrdinalIgnoreCase), "name two different types."),
            ("kernel", job.Kernel != "gaussian", "a ratio needs densities that are nowhere zero, so a relative risk takes 'gaussian'.")
        );
        Study Typed(Study study) => data.Typed(study, spec.Column, ($"{Key}.cases", spec.Cases), ($"{Key}.controls", spec.Controls));
        Studies = data.WithAtLeast(2, data.Studies(job.By).Select(Typed));
    }

    /// <summary>Each with the cases first, and then the controls.</summary>
    public Study[] Studies { get; }

    public int Simulations => _spec.Simulations;

    public Setting Setting =>
        new(
            "Relative risk",
            $"'{_spec.Cases}' against '{_spec.Controls}', with {_data.Inputs.Mark($"{Key}.simulations", Simulations)} relabellings"
        );

    /// <param name="headers">Of the studies' labels.</param>
    public void AddTo(MapSchema schema, string[] headers, RiskRow row)
    {
        schema.Write(new(Key, headers, [.. Studies.Select(study => study.Labels)], RiskRow.Columns), row.LogRisk(0));
        for (int study = 0; study < Studies.Length; study++)
        {
            schema.Show(row.LogRisk(study), study < ReportParts.MaxStudies ? RiskRow.Columns.Length : 0);
            schema.Tallies.AddRange(RiskRow.Significant(row.Higher(study)), RiskRow.Significant(row.Lower(study)));
        }
    }

    /// <param name="tests">For each study, of a constant risk.</param>
    public void WriteTests(ResultFolder results, string[] headers, TestResult[] tests)
    {
        using CsvWriter csv = results.Csv("tests.csv", [.. headers, "test", "statistic", "p_value"]);
        foreach ((Study study, TestResult test) in Studies.Zip(tests))
        {
            csv.Write(study.Row("constant_risk", test.Statistic, test.P));
        }
    }

    /// <param name="tests">For each study, of a constant risk.</param>
    public void Show(Report report, MapTargets targets, RiskRow row, TestResult[] tests)
    {
        MapResult map = targets.Map.Result;
        report.Section("Relative risk");
        if (Studies.Length > 1)
        {
            int varying = tests.Count(test => test.P <= 0.05);
            report.Paragraph($"In {varying} of the {Studies.Length} levels, the test shows that the risk varies from place to place.");
        }

        foreach ((int s, Study study) in Studies.Index())
        {
            string Share(int column) => Display.Percent((double)map.CountOf(RiskRow.Significant(column)) / map.Count);
            string risk = $"the risk of '{study.TypeNames[0]}' against '{study.TypeNames[1]}' varies from place to place";
            string verdict = tests[s].P <= 0.05 ? $"The test shows that {risk}" : $"The test does not show that {risk}";
            report.Paragraph(
                study.Title(
                    $"{verdict} ({ReportParts.Evidence(tests[s].P)}). It is higher than relabelling allows in {Share(row.Higher(s))} of "
                        + $"the places, and lower in {Share(row.Lower(s))}."
                )
            );
        }

        report.Note(
            "At 0 the two types are in the same proportion as in the whole window, and at 0.7 the first is twice as frequent as that. "
                + "Each tolerance contour holds place by place, so by chance it encloses 2.5% of the map on average. The test takes the "
                + "types as assigned independently: if events of one type come in clusters, it rejects too often. A place more than "
                + "about three bandwidths from every event has no estimate."
        );
        Study[] shown = [.. report.Shown(Studies)];
        double[] sizes = [.. shown.SelectMany((_, s) => map.Layer(row.LogRisk(s))).Where(double.IsFinite).Select(Math.Abs).Order()];

        // The extremes lie where events are few, and would take most of the colours.
        double extent = sizes.Length == 0 ? 1 : sizes[(int)(0.95 * sizes.Length)];
        var colours = new ColourScale(Palette.Diverging, new Interval(-extent, extent));
        report.Show(FigureSize.Wide, [.. shown.Select((study, s) => Draw(study, s, targets, row, colours))]);
    }

    private static Figure Draw(Study study, int s, MapTargets targets, RiskRow row, ColourScale colours)
    {
        MapResult map = targets.Map.Result;
        return targets.Drawer.Continuous(
            study.Title("Log relative risk"),
            map.Layer(row.LogRisk(s)),
            colours,
            new()
            {
                Caption = $"Log of the density of '{study.TypeNames[0]}' over that of '{study.TypeNames[1]}'",
                Readings = [new("p-value", map.Layer(row.PValue(s)))],
                Outlines =
                [
                    new("higher, p ≤ 0.025", map.Layer(row.Higher(s)), RiskRow.Tail, DarkRed),
                    new("lower, p ≤ 0.025", map.Layer(row.Lower(s)), RiskRow.Tail, DarkBlue),
                ],
            }
        );
    }
}
