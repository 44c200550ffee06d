using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>The maps of an <c>intensity</c> job, and how their bandwidths were chosen.</summary>
internal sealed class IntensityReport(EventData data, IntensitySpec spec, BandwidthSearch search, MapTargets targets, IntensityRow row)
{
    /// <summary>From the files' intensities to the report's.</summary>
    private double Scale => data.Plane.Unit * data.Plane.Unit / spec.Per;

    private MapResult Map => targets.Map.Result;

    public Report Build(Study[] studies)
    {
        Report report = ReportParts.Start(spec, "The intensity of the events", $"A kernel estimate from {ReportParts.Source(data)}.");
        report.Section("Intensity");
        foreach ((int s, Study study) in studies.Index())
        {
            report.Paragraph(Summary(s, study));
        }

        search.NoteThePilot(report);
        foreach ((int s, Study study) in report.Shown(studies).Index())
        {
            if (studies.Length > 1)
            {
                report.Heading(study.Title($"{study.Pattern.Count:N0} events"));
            }

            report.Show(studies.Length > 1 ? FigureSize.Panel : FigureSize.Wide, Figures(s, study));
        }

        return report;
    }

    private Figure[] Figures(int s, Study study)
    {
        Interval range = new(0, Map.Range(row.Replicates > 0 ? row.Upper(s) : row.Estimate(s)).High * Scale);
        Figure Intensity(string title, int column) => targets.Draw(study.Title(title), column, Palette.Values, Scale, range);
        Figure Chance(int level) =>
            targets.Draw(study.Title($"Chance of more than {Level(level)}"), row.Chance(s, level), Palette.Probability, 1, new(0, 1));
        Figure[] bands =
            row.Replicates == 0
                ? []
                :
                [
                    Intensity("Lower 95% bound", row.Lower(s)),
                    Intensity("Upper 95% bound", row.Upper(s)),
                    targets.Draw(study.Title("Standard error"), row.Error(s), Palette.Uncertainty, Scale),
                ];
        return
        [
            Intensity($"Events {data.Plane.PerArea}", row.Estimate(s)),
            .. Enumerable.Range(0, row.Levels.Length).Select(Chance),
            study.Map(data.Plane),
            .. search.Figures(s),
            .. bands,
        ];
    }

    private string Level(int level) => $"{Display.Number(row.Levels[level] * Scale)} {data.Plane.PerArea}";

    private string Summary(int s, Study study)
    {
        Interval range = Map.Range(row.Estimate(s));
        string Exceeded(int level) =>
            $" It is above {Level(level)}, with a bootstrap probability of 95% or more, in {Display.Percent((double)Map.CountOf(row.Exceeded(s, level)) / Map.Count)} of the places.";
        return study.Title(
            $"At a bandwidth of {data.Plane.Length(search.Sigmas[s])}, the intensity runs from {Display.Number(range.Low * Scale, 2)} to {Display.Number(range.High * Scale)} events {data.Plane.PerArea}, "
                + $"about a mean of {Display.Number(study.Pattern.Count / data.Window.Area * spec.Per * Scale)}."
                + string.Concat(Enumerable.Range(0, row.Levels.Length).Select(Exceeded))
        );
    }
}
