using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using MessagePack;

namespace ActorGeo.Analyses.Targets;

/// <summary>A grid of targets as it is stored and sent. Its systems are given as a job's <c>crs</c> gives them.</summary>
/// <param name="Cover">A new grid in the working system; null for that of the first raster.</param>
/// <param name="Declared">The system that the job gives its rasters, if it does.</param>
/// <param name="Assumed">The system of a raster that names none.</param>
/// <param name="Window">As well-known binary, in the working system.</param>
[MessagePackObject]
internal sealed record GridData(
    [property: Key(0)] string Source,
    [property: Key(1)] CellLayout? Cover,
    [property: Key(2)] RasterData[] Rasters,
    [property: Key(3)] string Working,
    [property: Key(4)] string? Declared,
    [property: Key(5)] string Assumed,
    [property: Key(6)] byte[]? Window,
    [property: Key(7)] string[] Numbers,
    [property: Key(8)] string[] Factors
);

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

/// <param name="Name">Of the covariate.</param>
/// <param name="Files">The raster and its sidecars, by their paths.</param>
[MessagePackObject]
internal sealed record RasterData(
    [property: Key(0)] string Name,
    [property: Key(1)] string Path,
    [property: Key(2)] Dictionary<string, (string Hash, long Length)> Files
)
{
    public Raster Open(GridData grid, IJobStorage storage)
    {
        InputContent ContentOf((string Hash, long Length) file) => new(file.Hash, file.Length, () => storage.OpenInput(file.Hash));
        InputFile opened = new InputFiles(Files.ToDictionary(file => file.Key, file => ContentOf(file.Value))).Open(
            new(Path),
            Content.Raster
        );
        return Raster.Read(
            opened,
            grid.Declared is null ? null : CoordinateSystem.Parse(grid.Declared),
            CoordinateSystem.Parse(grid.Assumed)
        );
    }
}
