using System.Runtime.InteropServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;
using MessagePack;

namespace ActorGeo.Analyses.Patterns.Kernels;

/// <summary>Groups of sites, each as the bytes of its coordinates: a window's rings, or a pattern's types.</summary>
[MessagePackObject]
internal sealed record SiteGroups([property: Key(0)] byte[][] Groups, [property: Key(1)] int Target)
{
    public static SiteGroups Of(Pattern pattern) =>
        new([.. pattern.Types.Select(Bytes)], pattern.Target);

    public static SiteGroups Of(Window window) => Of(new Pattern(window.Rings));

    public static SiteGroups[] Of(IEnumerable<Study> studies) => [.. studies.Select(study => Of(study.Pattern))];

    public Pattern ToPattern() => new([.. Groups.Select(Sites)], Target);

    public Window ToWindow() => new(ToPattern().Types);

    private static byte[] Bytes(Site[] sites) =>
        MemoryMarshal.AsBytes(Array.ConvertAll(sites, site => (site.X, site.Y)).AsSpan()).ToArray();

    private static Site[] Sites(byte[] bytes) =>
        Array.ConvertAll(MemoryMarshal.Cast<byte, (double X, double Y)>(bytes.AsSpan()).ToArray(), pair => new Site(pair.X, pair.Y));
}

/// <param name="Layout">The grid's left, top, cell width, cell height and columns.</param>
[MessagePackObject]
internal sealed record SurfaceData([property: Key(0)] double[] Layout, [property: Key(1)] double[] Values)
{
    /// <summary>If it holds text, the words, which its values number from 0.</summary>
    [Key(2)]
    public string[]? Words { get; init; }

    public static SurfaceData Of(Surface surface) =>
        new([surface.Grid.Left, surface.Grid.Top, surface.Grid.CellWidth, surface.Grid.CellHeight, surface.Grid.Columns], surface.Values);

    public Surface ToSurface() =>
        new(new Grid(Layout[0], Layout[1], Layout[2], Layout[3], (int)Layout[4], Values.Length / (int)Layout[4]), Values);
}
