using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Patterns.Reporting;

/// <summary>What the reports of the point pattern kinds have in common.</summary>
internal static class ReportParts
{
    /// <summary>A report shows the figures of this many studies; the tables hold all.</summary>
    public const int MaxStudies = 40;

    public static Report Start(JobSpec spec, string title, string subtitle) =>
        new(spec.Title ?? title, $"{subtitle} Made by ActorGeo {Product.Version}.")
        {
            Coda = spec is EventJobSpec { By: { } by } ? $"The report has a result for each level of {by}." : null,
        };

    public static string Source(EventData data) => $"{data.Events.Count:N0} events from {Path.GetFileName(data.Events.Source)}";

    public static Setting Per(JobInputs inputs, double area) =>
        new("Intensities in the files", inputs.Mark("per", $"events per {Display.Number(area, 6)} squared working units"));

    /// <summary>The studies whose figures are shown, with a note if there are more.</summary>
    public static IEnumerable<T> Shown<T>(this Report report, IReadOnlyCollection<T> studies)
    {
        if (studies.Count > MaxStudies)
        {
            report.Note($"The first {MaxStudies} of {studies.Count} are drawn. The result files hold all.");
        }

        return studies.Take(MaxStudies);
    }

    public static string P(double p) => p < 1e-4 ? "<0.0001" : Display.Number(p, 2);

    /// <summary>For a sentence.</summary>
    public static string Evidence(double p) => p < 1e-4 ? "p < 0.0001" : $"p = {P(p)}";
}
