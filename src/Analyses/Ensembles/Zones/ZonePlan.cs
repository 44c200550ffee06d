using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>Targets that are simulated at once: a whole map, or one block of a large grid. Their ranks are consecutive.</summary>
[MessagePackObject]
internal sealed record Piece([property: Key(0)] int[] Blocks, [property: Key(1)] int FirstRank, [property: Key(2)] int Count)
{
    public TargetBatch Read(TargetBlocks targets) =>
        Blocks.Length == 1 ? targets.Usable(Blocks).Single() : targets.At(targets.UsablePlaces(Blocks));
}

/// <summary>The means and probabilities that the map's units have stored for every target.</summary>
/// <param name="Columns">Of the map's rows, those that are stored.</param>
/// <param name="AreSampled">Whether they summarise realisations, and so have no probabilities finer than one in their number.</param>
[MessagePackObject]
internal sealed record KeptSummaries(
    [property: Key(0)] SurfaceShape Shape,
    [property: Key(1)] Question[] Questions,
    [property: Key(2)] int[] Columns,
    [property: Key(3)] BlobRange[] Rows,
    [property: Key(4)] bool AreSampled
)
{
    public Rows Read(IJobStorage storage, int firstRank, int count)
    {
        long rowBytes = (long)sizeof(double) * Columns.Length;
        var rows = new Rows(new double[count * Columns.Length], count, Columns.Length);
        storage.Read(Rows.Part(rowBytes * firstRank, rowBytes * count), rows.Values.AsSpan());
        return rows;
    }

    /// <summary>Where a column of the map's rows stands in these.</summary>
    public int PlaceOf(int column) => Array.IndexOf(Columns, column);
}

/// <param name="Zones">Each as well-known binary in the working system, or null for the whole map.</param>
[MessagePackObject]
internal sealed record ZonePlan(
    [property: Key(0)] TargetsData Targets,
    [property: Key(1)] Piece[] Pieces,
    [property: Key(2)] KeptSummaries Summaries,
    [property: Key(3)] byte[]?[] Zones
);
