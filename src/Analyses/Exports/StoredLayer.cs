using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Analyses.Exports;

/// <summary>A layer as a node gets it.</summary>
/// <param name="Table">The parts of its CSV, each of whole rows.</param>
/// <param name="Outlines">The well-known binary of each feature, if the table does not place them.</param>
[MessagePackObject]
internal sealed record StoredLayer(
    [property: Key(0)] VectorLayer Layer,
    [property: Key(1)] BlobRange[] Table,
    [property: Key(2)] BlobRange? Outlines
)
{
    [IgnoreMember]
    public long Bytes => Table.Sum(part => (long)part.Length) + (Outlines?.Length ?? 0);

    public static StoredLayer Of(VectorLayer layer, BlobRange[] table, IJobStorage storage) =>
        new(layer, table, layer.Regions is null ? null : storage.Put(Packing.Pack(layer.Regions.Select(one => one?.ToBinary()).ToArray())));
}
