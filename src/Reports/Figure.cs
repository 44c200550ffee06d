namespace ActorGeo.Reports;

/// <param name="Title">Says what the figure shows. It also serves as its alternative text, and names its file.</param>
internal sealed record Figure(string Title, string Svg);
