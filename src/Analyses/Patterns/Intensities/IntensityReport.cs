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

    /// <param name="slices">Null unless the events have times.</param>
    public void Show(Report report, Study[] studies, TimeSlices? slices)
    {
        report.Section("Intensity");
        if (studies.Length > 1)
        {
            report.Paragraph(Comparison(studies));
        }

        foreach ((int s, Study study) in studies.Index())
        {
            report.Paragraph(slices is null ? Summary(s, study) : SummaryOverTime(s, study, slices));
        }

        search.NoteThePilot(report);
        Study[] maps = slices?.Maps ?? studies;
        IEnumerable<int> drawn = Enumerable.Range(0, Math.Min(maps.Length, ReportParts.MaxStudies));
        ColourScale shared = targets.ScaleOf(
            drawn.Select(m => targets.Intensities(row.Replicates > 0 ? row.Upper(m) : row.Estimate(m), Scale))
        );
        int times = maps.Length / studies.Length;
        foreach (IGrouping<int, (int Index, Study Item)> own in report.Shown(maps).Index().GroupBy(map => map.Index / times))
        {
            int s = own.Key;
            if (studies.Length > 1)
            {
                report.Heading(studies[s].Title($"{studies[s].Pattern.Count:N0} events"));
            }

            Figure[] figures =
            [
                .. own.SelectMany(map => Figures(map.Index, map.Item, shared)),
                studies[s].Map(data.Plane),
                .. search.Figures(s),
                .. own.SelectMany(map => BandFigures(map.Index, map.Item, shared)),
            ];
            if (slices is not null)
            {
                report.Show(FigureSize.Wide, slices.DrawRate(s));
            }

            report.Show(maps.Length > 1 ? FigureSize.Panel : FigureSize.Wide, figures);
        }
    }

    private double[] Layer(int column) => targets.Intensities(column, Scale);

    private Reading Estimate(int m) =>
        new($"Events {data.PerUnit}", Layer(row.Estimate(m)))
        {
            Interval = row.Replicates > 0 ? (Layer(row.Lower(m)), Layer(row.Upper(m))) : null,
        };

    private Figure[] Figures(int m, Study map, ColourScale colours)
    {
        Reading estimate = Estimate(m);
        Figure Chance(int level) =>
            targets.DrawChance(map.Title($"Chance of more than {Level(level)}"), row.Chance(m, level), ColourScale.Probability, estimate);
        return
        [
            targets.DrawIntensity(map.Title(estimate.Label), estimate.Values, colours, estimate),
            .. Enumerable.Range(0, row.Levels.Length).Select(Chance),
        ];
    }

    private Figure[] BandFigures(int m, Study map, ColourScale colours)
    {
        Reading estimate = Estimate(m);
        return row.Replicates == 0
            ? []
            :
            [
                targets.DrawIntensity(map.Title("Lower 95% bound"), Layer(row.Lower(m)), colours, estimate),
                targets.DrawIntensity(map.Title("Upper 95% bound"), Layer(row.Upper(m)), colours, estimate),
                targets.DrawError(map.Title("Standard error"), Layer(row.Error(m)), estimate),
            ];
    }

    private string Level(int level) => $"{Display.Number(row.Levels[level] * Scale)} {data.PerUnit}";

    /// <summary>The study's events in the report's unit of area, and of time if they have times.</summary>
    private double Mean(Study study) => study.Pattern.Count / data.Window.Area / (data.Times?.Period.Length ?? 1) * data.Plane.AreaUnit;

    private string Comparison(Study[] studies)
    {
        const int MostListed = 6;
        string[] means = [.. studies.OrderByDescending(Mean).Select(study => $"{Display.Number(Mean(study))} for {study.Name}")];
        return means.Length <= MostListed
            ? $"The mean intensity, in events {data.PerUnit}, is {Display.Series(means)}."
            : $"Over the {means.Length} levels, the mean intensity in events {data.PerUnit} runs from {means[^1]} to {means[0]}.";
    }

    private string SummaryOverTime(int s, Study study, TimeSlices slices)
    {
        int times = slices.Texts.Length;
        double Peak(int slice) => Scale * Map.Range(row.Estimate(s * times + slice)).High;
        int highest = Enumerable.Range(0, times).MaxBy(Peak);
        return study.Title(
            $"At bandwidths of {data.Plane.Length(search.Sigmas[s])} and {slices.Bandwidth(s)}, the maps reach "
                + $"{Display.Number(Peak(highest))} events {data.PerUnit}, at {slices.Texts[highest]}. {slices.Summary(s)}"
        );
    }

    private string Summary(int s, Study study)
    {
        Interval range = Map.Range(row.Estimate(s));
        string Exceeded(int level) =>
            $" It is above {Level(level)}, with a bootstrap probability of 95% or more, in {Display.Percent((double)Map.CountOf(row.Exceeded(s, level)) / Map.Count)} of the places.";
        return study.Title(
            $"At a bandwidth of {data.Plane.Length(search.Sigmas[s])}, the intensity runs from {Display.Number(range.Low * Scale, 2)} to {Display.Number(range.High * Scale)} events {data.Plane.PerArea}, "
                + $"about a mean of {Display.Number(Mean(study))}."
                + string.Concat(Enumerable.Range(0, row.Levels.Length).Select(Exceeded))
        );
    }
}
