using MessagePack;

namespace ActorGeo.Analyses.Inputs;

/// <summary>A <see cref="Frame"/> as it is stored and sent. Its rows are numbered afresh.</summary>
[MessagePackObject]
internal sealed record FrameData(
    [property: Key(0)] string Source,
    [property: Key(1)] PlacesData Places,
    [property: Key(2)] Dictionary<string, double[]> Numbers,
    [property: Key(3)] Dictionary<string, string?[]> Levels,
    [property: Key(4)] PlacesData? OnSphere
)
{
    public static FrameData Of(Frame frame) =>
        new(
            frame.Source,
            PlacesData.Of(frame.Sites),
            frame.Numbers.ToDictionary(),
            frame.Levels.ToDictionary(),
            frame.OnSphere is null ? null : PlacesData.Of(frame.OnSphere)
        );

    public Frame ToFrame() =>
        new(Source, [.. Enumerable.Range(0, Places.Count)], Places.ToSites(), Numbers, Levels) { OnSphere = OnSphere?.ToSites() };
}
