using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Maps;

/// <summary>The input of a stage of a map.</summary>
/// <param name="Model">What the job kind's <see cref="IPredictor"/> is made from.</param>
/// <param name="MostAtOnce">The targets that a predictor is given in one call.</param>
/// <param name="Usable">The targets of one slice of time.</param>
[MessagePackObject]
internal sealed record MapPlan(
    [property: Key(0)] TargetsData Targets,
    [property: Key(1)] MapSchema Schema,
    [property: Key(2)] byte[] Model,
    [property: Key(3)] int MostAtOnce,
    [property: Key(4)] int Usable
);

/// <summary>A unit's input. A target's rank is its number among the usable ones, block after block.</summary>
/// <param name="Blocks">Those that hold its targets.</param>
/// <param name="FirstRank">Of the first target of those blocks.</param>
[MessagePackObject]
internal sealed record MapUnit([property: Key(0)] int[] Blocks, [property: Key(1)] int FirstRank)
{
    /// <summary>For a unit that only predicts: the ranks that it predicts at. Any other finishes its blocks.</summary>
    [Key(2)]
    public (int From, int To)? Piece { get; init; }

    /// <summary>The blocks whose part of the files it writes, with those that have no usable target.</summary>
    [Key(3)]
    public (int From, int To) Span { get; init; }

    /// <summary>Its places that the report draws, rising.</summary>
    [Key(4)]
    public int[] Shown { get; init; } = [];

    /// <summary>Its targets' rows, if an earlier stage has predicted them.</summary>
    [Key(5)]
    public BlobRange[]? Predicted { get; init; }

    /// <summary>The columns of its targets' rows that it stores, for a later stage.</summary>
    [Key(7)]
    public int[] KeptColumns { get; init; } = [];

    /// <summary>Whether it predicts at <see cref="Shown"/> alone, and writes nothing.</summary>
    [Key(8)]
    public bool OnlyShows { get; init; }
}

/// <summary>A unit's output: addresses, and a small digest.</summary>
/// <param name="Shown">The bytes of a float for each shown column and each of <see cref="MapUnit.Shown"/>, column by column.</param>
/// <param name="Files">Its part of each result file.</param>
[MessagePackObject]
internal sealed record MapPart(
    [property: Key(0)] MapDigest Digest,
    [property: Key(1)] byte[] Shown,
    [property: Key(2)] FilePart[] Files,
    [property: Key(3)] BlobRange? Rows
)
{
    /// <summary>Of its targets that are not extrapolated; null if the map does not mark any.</summary>
    [Key(4)]
    public MapDigest? Supported { get; init; }
}

/// <param name="Tiles">For a raster, what the bytes hold.</param>
[MessagePackObject]
internal sealed record FilePart([property: Key(0)] BlobRange Bytes, [property: Key(1)] EncodedBlock[] Tiles);

/// <inheritdoc cref="Formats.Rasters.BlockTiles"/>
[MessagePackObject]
internal sealed record EncodedBlock([property: Key(0)] int Block, [property: Key(1)] int[] Lengths, [property: Key(2)] byte[] Coarse);
