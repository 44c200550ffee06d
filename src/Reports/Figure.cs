using ActorGeo.Reports.Maps;

namespace ActorGeo.Reports;

/// <param name="Title">Says what the figure shows. It also serves as its alternative text, and names its file.</param>
internal sealed record Figure(string Title, string Svg)
{
    /// <summary>Null unless it is a map.</summary>
    public MapFrame? Frame { get; init; }

    /// <summary>What pointing at a map tells. There are none for a map of events.</summary>
    public IReadOnlyList<Reading> Readings { get; init; } = [];

    /// <summary>For one of a series of maps, its time. A page shows one at once, with a slider.</summary>
    public string? Time { get; init; }

    /// <summary>Whether it only checks the computation, and so is not wanted in print.</summary>
    public bool IsDiagnostic { get; init; }
}
