using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Reports.Plots;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>The report's section on zones: each one's mean and the shares of its classes, with intervals.</summary>
internal sealed class ZoneSection(ZoneResults results, Report report)
{
    private const int MostZones = 30;
    private const int MostClasses = 6;

    /// <summary>A class is shown if some zone's interval reaches this share.</summary>
    private const double Visible = 0.005;

    private readonly int[] _mapped = [.. Enumerable.Range(0, results.Zones.Length).Where(zone => results.Totals[zone].Targets > 0)];

    private int[] Shown => _mapped[..Math.Min(_mapped.Length, MostZones)];

    public void Write()
    {
        report.Section("Zones");
        WriteFinding();
        report.Paragraph(
            $"The figures of each zone come from {results.Realisations:N0} joint realisations of the map, so they allow for neighbouring "
                + $"{results.Surface.Noun} erring together. Each is given with its 95% interval."
                + (_mapped.Length > MostZones ? $" These are the first {MostZones} of {_mapped.Length:N0} zones; zones.csv has all." : "")
        );
        int[] all = [.. Enumerable.Range(0, results.Figures.Length)];
        foreach (IGrouping<string, int> own in all.GroupBy(figure => results.ResponseOf(results.Figures[figure])))
        {
            int[] Named(string name) => [.. own.Where(figure => results.Figures[figure].Name == name)];
            report.Heading(own.Key);
            int[] shares = Commonest(Named("share"));
            WriteTable([.. Named("mean"), .. shares]);
            if (Shown.Length > 1)
            {
                report.Show(FigureSize.Wide, [.. Named("mean").Concat(shares.OrderByDescending(Spread).Take(1)).Select(Draw)]);
            }

            if (Named("changed_share") is [int changed])
            {
                report.Heading($"{own.Key}, after the change");
                WriteTable([.. Named("shifted_mean"), changed, .. Commonest(Named("shifted_share"))]);
            }
        }
    }

    private static string Percent(double share) => Display.Fixed(100 * share, "0");

    /// <summary>The shares that are worth showing, in their own order.</summary>
    private int[] Commonest(int[] shares)
    {
        double Peak(int figure) => Shown.Max(zone => results.Summaries[zone][figure].Q975);
        return [.. shares.Where(figure => Peak(figure) >= Visible).OrderByDescending(Peak).Take(MostClasses).Order()];
    }

    private double Spread(int figure) => Shown.Sum(zone => results.Summaries[zone][figure].Sd);

    private bool IsShare(int figure) => results.Figures[figure].Name.EndsWith("share", StringComparison.Ordinal);

    private string Header(int figure) => results.ClassOf(results.Figures[figure]) ?? (IsShare(figure) ? "Changes class" : "Mean");

    private string Cell(int zone, int figure)
    {
        ZoneSummary s = results.Summaries[zone][figure];
        return IsShare(figure)
            ? $"{Percent(s.Mean)}% ({Percent(s.Q025)} to {Percent(s.Q975)})"
            : $"{Display.Number(s.Mean)} ({Display.Number(s.Q025)} to {Display.Number(s.Q975)})";
    }

    /// <summary>The mean of the first response, in the zones where it is least and greatest.</summary>
    private void WriteFinding()
    {
        int figure = Array.FindIndex(results.Figures, one => one.Name == "mean");
        double Mean(int zone) => results.Summaries[zone][figure].Mean;
        string In(int zone) =>
            $"{Cell(zone, figure)} {(results.Zones[zone].Region is null ? "over the whole map" : $"in “{results.Zones[zone].Name}”")}"
            + (results.Zones[zone].Time is { } time ? $" at {time}" : "");
        int[] rising = [.. _mapped.Where(zone => double.IsFinite(Mean(zone))).OrderBy(Mean)];
        if (rising.Length > 0)
        {
            string value = rising.Length == 1 ? $"is {In(rising[0])}" : $"runs from {In(rising[0])} to {In(rising[^1])}";
            report.Paragraph($"The mean of {results.ResponseOf(results.Figures[figure])} {value}.");
        }
    }

    private void WriteTable(int[] figures)
    {
        string noun = results.Surface.Noun;
        report.Table(
            ["Zone", char.ToUpperInvariant(noun[0]) + noun[1..], .. figures.Select(Header)],
            Shown.Select(
                string[] (zone) =>
                    [results.Zones[zone].Title, $"{results.Totals[zone].Targets:N0}", .. figures.Select(figure => Cell(zone, figure))]
            )
        );
    }

    private Figure Draw(int figure)
    {
        string response = results.ResponseOf(results.Figures[figure]);
        double scale = IsShare(figure) ? 100 : 1;
        IntervalRow Row(int zone)
        {
            ZoneSummary s = results.Summaries[zone][figure];
            return new(results.Zones[zone].Title, scale * s.Mean, scale * s.Q025, scale * s.Q975);
        }

        bool isSeries = results.Zones[0].Time is not null;
        return IntervalPlot.Draw(
            IsShare(figure) ? $"{response}: share of each zone that is {Header(figure)}" : $"{response}: mean of each zone",
            IsShare(figure) ? "expected percent, with its 95% interval" : $"{response}, with its 95% interval",
            [.. Shown.Select(Row).Where(row => double.IsFinite(row.High)).OrderByDescending(row => isSeries ? 0 : row.Estimate)]
        );
    }
}
