using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>The maps of an <c>intensity</c> job, and how their bandwidths were chosen.</summary>
internal sealed class IntensityReport(EventData data, IntensitySpec spec, BandwidthSearch search, MapTargets targets)
{
    /// <summary>From the files' intensities to the report's.</summary>
    private double Scale => data.Plane.Unit * data.Plane.Unit / spec.Per;

    public Report Build(IntensityMap[] maps)
    {
        Report report = ReportParts.Start(spec, "The intensity of the events", $"A kernel estimate from {ReportParts.Source(data)}.");
        report.Section("Intensity");
        foreach (IntensityMap map in maps)
        {
            report.Paragraph(Summary(map));
        }

        search.NoteThePilot(report);
        foreach ((int s, IntensityMap map) in report.Shown(maps).Index())
        {
            if (maps.Length > 1)
            {
                report.Heading(map.Study.Title($"{map.Study.Pattern.Count:N0} events"));
            }

            Interval range = new(0, (map.Bands.LastOrDefault() ?? map.Estimate).Max() * Scale);
            Figure Intensity(string title, double[] values) => targets.Map(map.Study.Title(title), values, Palette.Values, Scale, range);
            Figure[] bands =
                map.Bands.Length == 0
                    ? []
                    :
                    [
                        Intensity("Lower 95% bound", map.Bands[1]),
                        Intensity("Upper 95% bound", map.Bands[2]),
                        targets.Map(map.Study.Title("Standard error"), map.Bands[0], Palette.Uncertainty, Scale),
                    ];
            IEnumerable<Figure> chances = map.Chances.Select(
                (chance, level) =>
                    targets.Map(map.Study.Title($"Chance of more than {Level(level)}"), chance, Palette.Probability, 1, new(0, 1))
            );
            report.Show(
                maps.Length > 1 ? FigureSize.Panel : FigureSize.Wide,
                [
                    Intensity($"Events {data.Plane.PerArea}", map.Estimate),
                    .. chances,
                    map.Study.Map(data.Plane),
                    .. search.Figures(s),
                    .. bands,
                ]
            );
        }

        return report;
    }

    private string Level(int level) => $"{Display.Number(spec.Exceeds![level] * Scale)} {data.Plane.PerArea}";

    private string Summary(IntensityMap map) =>
        map.Study.Title(
            $"At a bandwidth of {data.Plane.Length(map.Sigma)}, the intensity runs from {Display.Number(map.Estimate.Min() * Scale, 2)} to {Display.Number(map.Estimate.Max() * Scale)} events {data.Plane.PerArea}, "
                + $"about a mean of {Display.Number(map.Study.Pattern.Count / data.Window.Area * spec.Per * Scale)}."
                + string.Concat(
                    map.Chances.Select(
                        (chance, level) =>
                            $" It is above {Level(level)}, with a bootstrap probability of 95% or more, in {Display.Percent(chance.Average(p => p >= 0.95 ? 1 : 0))} of the places."
                    )
                )
        );
}
