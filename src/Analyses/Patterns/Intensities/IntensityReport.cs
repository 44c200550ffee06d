using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>The maps of an <c>intensity</c> job, and how their bandwidths were chosen.</summary>
internal sealed class IntensityReport(EventData data, IntensitySpec spec, BandwidthSearch search, MapTargets targets, IntensityRow row)
{
    /// <summary>From the files' intensities to the report's.</summary>
    private double Scale => data.Plane.AreaUnit / spec.Per;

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
        IEnumerable<int> drawn = Enumerable.Range(0, Math.Min(studies.Length, ReportParts.MaxStudies));
        ColourScale shared = targets.ScaleOf(
            drawn.Select(s => targets.Intensities(row.Replicates > 0 ? row.Upper(s) : row.Estimate(s), Scale))
        );
        foreach ((int s, Study study) in report.Shown(studies).Index())
        {
            if (studies.Length > 1)
            {
                report.Heading(study.Title($"{study.Pattern.Count:N0} events"));
            }

            report.Show(studies.Length > 1 ? FigureSize.Panel : FigureSize.Wide, Figures(s, study, shared));
        }

        return report;
    }

    private Figure[] Figures(int s, Study study, ColourScale colours)
    {
        double[] Layer(int column) => targets.Intensities(column, Scale);
        var estimate = new Reading($"Events {data.Plane.PerArea}", Layer(row.Estimate(s)))
        {
            Interval = row.Replicates > 0 ? (Layer(row.Lower(s)), Layer(row.Upper(s))) : null,
        };
        Figure Intensity(string title, int column) => targets.DrawIntensity(study.Title(title), Layer(column), colours, estimate);
        Figure Chance(int level) =>
            targets.DrawChance(study.Title($"Chance of more than {Level(level)}"), row.Chance(s, level), ColourScale.Probability, estimate);
        Figure[] bands =
            row.Replicates == 0
                ? []
                :
                [
                    Intensity("Lower 95% bound", row.Lower(s)),
                    Intensity("Upper 95% bound", row.Upper(s)),
                    targets.DrawError(study.Title("Standard error"), Layer(row.Error(s)), estimate),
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
