using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Reports.Maps;

/// <summary>Where a job's maps lie, and what is drawn on all of them. Sites are in the working system.</summary>
internal sealed record MapGround
{
    /// <summary>The rings of the window.</summary>
    public IReadOnlyList<Site[]> Outline { get; init; } = [];

    /// <summary>Polygons with names: zones, or those whose means are mapped.</summary>
    public IReadOnlyList<District> Districts { get; init; } = [];

    /// <summary>The land and the borders in a box; null where they are not known, or too coarse for it.</summary>
    public Func<Box, Basemap?> BasemapOf { get; init; } = _ => null;

    /// <summary>To longitude and latitude; null for a system that has no place on the globe.</summary>
    public Func<Site, Site>? ToDegrees { get; init; }

    /// <summary>Whether the axes show longitude and latitude, as the data gave them, and not the working coordinates.</summary>
    public bool HasDegreeAxes { get; init; }

    /// <summary>Whether it is the map of the world, which has no axes and no one scale.</summary>
    public bool IsWorld { get; init; }

    /// <summary>In a working unit; null for plain numbers.</summary>
    public double? Metres { get; init; }

    public string SystemName { get; init; } = "";

    public MapStyle Style { get; init; } = new();
}

/// <param name="Centre">Where its name is written.</param>
internal sealed record District(string Name, IReadOnlyList<Site[]> Rings, Site Centre);

/// <param name="Land">Closed rings, which are filled by the even-odd rule.</param>
internal sealed record Basemap(IReadOnlyList<Site[]> Land, IReadOnlyList<Site[]> Borders);

/// <param name="Describe">Takes a station's number, and gives what pointing at it tells.</param>
internal sealed record MapStations(Site[] Sites, Func<int, string> Describe)
{
    public static MapStations None { get; } = new([], _ => "");
}

/// <summary>The user's choices for all maps.</summary>
internal sealed record MapStyle
{
    /// <summary>For values, and for ordered classes that have no colours of their own.</summary>
    public Palette Values { get; init; } = Palette.Values;

    public bool HasTitles { get; init; } = true;

    public bool HasContours { get; init; } = true;

    public bool HasBorders { get; init; } = true;

    public bool HasStations { get; init; } = true;
}
