using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>
/// Targets that are simulated at once: a whole map at all its times, or one block of a large grid. Their ranks are consecutive.
/// </summary>
[MessagePackObject]
internal sealed record Piece([property: Key(0)] int[] Blocks, [property: Key(1)] int FirstRank, [property: Key(2)] int Count)
{
    public TargetBatch Read(TargetBlocks targets) =>
        targets.ThroughTime(Blocks.Length == 1 ? targets.Usable(Blocks).Single() : targets.At(targets.UsablePlaces(Blocks)));
}

/// <summary>The means and probabilities that the map's units have stored for every target.</summary>
/// <param name="Columns">Of the map's rows, those that are stored.</param>
/// <param name="AreSampled">Whether they summarise realisations, and so have no probabilities finer than one in their number.</param>
/// <param name="Usable">The targets of one slice of time.</param>
[MessagePackObject]
internal sealed record KeptSummaries(
    [property: Key(0)] SurfaceShape Shape,
    [property: Key(1)] Question[] Questions,
    [property: Key(2)] int[] Columns,
    [property: Key(3)] BlobRange[] Rows,
    [property: Key(4)] bool AreSampled,
    [property: Key(5)] int Usable,
    [property: Key(6)] int Slices
)
{
    public Rows Read(IJobStorage storage, int firstRank, int count)
    {
        var rows = new Rows(new double[count * Columns.Length], count, Columns.Length);

        // A stored row holds every slice of its target.
        int first = firstRank % Usable;
        int places = Math.Min(count, Usable);
        long rowBytes = (long)sizeof(double) * Columns.Length * Slices;
        double[] stored = Slices == 1 ? rows.Values : new double[places * Columns.Length * Slices];
        storage.Read(Rows.Part(rowBytes * first, rowBytes * places), stored.AsSpan());
        for (int target = 0; Slices > 1 && target < count; target++)
        {
            (int slice, int place) = Math.DivRem(firstRank + target, Usable);
            stored.AsSpan(((place - first) * Slices + slice) * Columns.Length, Columns.Length).CopyTo(rows[target]);
        }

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
