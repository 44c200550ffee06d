using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports.Pages;

namespace ActorGeo.Analyses.Outputs;

/// <summary>The section that ends every report.</summary>
internal static class MethodSection
{
    public static void Method(this Report report, string method, IEnumerable<Setting> settings, JobSpec resolved)
    {
        report.Section("Method");
        report.Lead("How the results were made, and every setting.");
        report.Paragraph(method);
        report.Table(["Setting", "Value"], settings.Select(string[] (setting) => [setting.Name, setting.Value]), textColumns: 2);
        report.Listing("The job, with its defaults filled in", JobWriter.ToJson(resolved));
    }
}
