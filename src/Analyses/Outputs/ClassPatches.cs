using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Outputs;

/// <summary>The outlines of a raster's classes, as the units of its map have left them.</summary>
/// <param name="Name">The raster's, without its ending.</param>
/// <param name="System">The code of its coordinate system.</param>
/// <param name="Keys">The headers of the columns that tell its groups apart, such as the responses.</param>
/// <param name="Parts">Each holds an array of <see cref="ClassPatch"/>.</param>
[MessagePackObject]
internal sealed record ClassPatches(
    [property: Key(0)] string Name,
    [property: Key(1)] string System,
    [property: Key(2)] (double Left, double Top, double CellWidth, double CellHeight, int Columns, int Rows) Grid,
    [property: Key(3)] string[] Keys,
    [property: Key(4)] ClassGroup[] Groups,
    [property: Key(5)] BlobRange[] Parts
);

/// <param name="Labels">Its text under <see cref="ClassPatches.Keys"/>.</param>
[MessagePackObject]
internal sealed record ClassGroup(
    [property: Key(0)] string[] Labels,
    [property: Key(1)] string[] Classes,
    [property: Key(2)] int[] Colours
);

/// <summary>The cells of one class in one block.</summary>
/// <param name="Class">From 0.</param>
[MessagePackObject]
internal sealed record ClassPatch(
    [property: Key(0)] int Group,
    [property: Key(1)] int Class,
    [property: Key(2)] int Cells,
    [property: Key(3)] byte[] Outline
);
