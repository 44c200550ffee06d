using ActorGeo.Analyses.Inputs;
using ActorGeo.Reports;

namespace ActorGeo.Analyses.Patterns.Reporting;

/// <summary>What a job reads or does, in words. The report and <c>actorgeo check</c> both show it.</summary>
internal sealed record Setting(string Name, string Value)
{
    public static Setting Per(JobInputs inputs, double area) =>
        new("Intensities in the files", inputs.Mark("per", $"events per {Display.Number(area, 6)} squared working units"));

    public override string ToString() => $"{Name}: {Value}";
}
