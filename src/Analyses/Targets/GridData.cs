using ActorGeo.Analyses.Inputs;
using ActorGeo.Statistics.Geometry;
using MessagePack;

namespace ActorGeo.Analyses.Targets;

/// <summary>A grid of targets as it is stored and sent. Its system is given as a job's <c>crs</c> gives it.</summary>
/// <param name="Cover">A new grid in the working system; null for that of the first source.</param>
/// <param name="Sources">The raster that gives the grid, if one does, and the covariates that the formulas use.</param>
/// <param name="Window">As well-known binary, in the working system.</param>
/// <param name="Numbers">For each numeric term, its place among the sources.</param>
/// <param name="Factors">The same for each factor.</param>
[MessagePackObject]
internal sealed record GridData(
    [property: Key(0)] string Source,
    [property: Key(1)] CellLayout? Cover,
    [property: Key(2)] CovariateData[] Sources,
    [property: Key(3)] string Working,
    [property: Key(4)] byte[]? Window,
    [property: Key(5)] Dictionary<string, int> Numbers,
    [property: Key(6)] Dictionary<string, int> Factors
)
{
    /// <summary>Whether distances are chords of the sphere.</summary>
    [Key(7)]
    public bool IsOnSphere { get; init; }

    /// <summary>Whether the new grid is of longitudes and latitudes.</summary>
    [Key(8)]
    public bool IsInDegrees { get; init; }
}

[MessagePackObject]
internal sealed record CellLayout(
    [property: Key(0)] double Left,
    [property: Key(1)] double Top,
    [property: Key(2)] double Size,
    [property: Key(3)] int Columns,
    [property: Key(4)] int Rows
)
{
    public Grid ToGrid() => new(Left, Top, Size, Size, Columns, Rows);
}
