namespace ActorGeo.Formats.Tables;

/// <summary>A sheet of a workbook. It can be read once, and only until the next one is asked for.</summary>
/// <param name="Read">Gives at most so many rows that are not blank.</param>
internal sealed record Sheet(string Name, bool IsVisible, Func<int, Cells> Read);
