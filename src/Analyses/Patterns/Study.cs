using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Patterns;

namespace ActorGeo.Analyses.Patterns;

/// <summary>One pattern of a job: all its events, those of one level, or those of two years.</summary>
/// <param name="Labels">What tells its rows from the other studies' in the result tables.</param>
/// <param name="Name">For the reader; empty when the job has this study alone.</param>
internal sealed record Study(string[] Labels, string Name, Frame Events, Pattern Pattern)
{
    public string[] TypeNames { get; init; } = ["events"];

    /// <summary>For each type of the pattern, the places of its events in <see cref="Events"/>.</summary>
    public int[][] Members { get; init; } = [[.. Enumerable.Range(0, Events.Count)]];

    /// <summary>The header of the label that <c>by</c> adds to every table.</summary>
    public static string[] Headers(EventJobSpec spec) => spec.By is null ? [] : ["level"];

    /// <summary>A title or a sentence about this study.</summary>
    public string Title(string subject) => Name.Length == 0 ? subject : $"{char.ToUpperInvariant(Name[0])}{Name[1..]}: {subject}";

    public Cell[] Row(params ReadOnlySpan<Cell> cells) => [.. Labels.Select(label => (Cell)label), .. cells];

    public Figure Map(Plane plane) =>
        plane.Drawer().Points(Title(Name.Length == 0 ? "The events" : "events"), [.. TypeNames.Zip(Pattern.Types)]);
}
