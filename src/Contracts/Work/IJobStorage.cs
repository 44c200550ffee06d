using MessagePack;

namespace ActorGeo.Contracts.Work;

/// <summary>The bytes of one job, as its units and its coordinator reach them. Threads may share it.</summary>
/// <remarks>What a unit puts here does not pass through its coordinator, which gets only the address.</remarks>
internal interface IJobStorage
{
    /// <summary>Stores a blob, whole or not at all. It lasts until the job is done, or for good if a result is made of it.</summary>
    BlobRange Put(ReadOnlyMemory<byte> content);

    byte[] Get(BlobRange range);

    /// <summary>One of the job's input files, which can be read at any offset. One thread uses the stream.</summary>
    /// <param name="hash">Its <see cref="InputContent.Hash"/>.</param>
    Stream OpenInput(string hash);
}

/// <summary>A run of the bytes of a blob.</summary>
/// <param name="Hash">The content address of the whole blob.</param>
[MessagePackObject]
internal sealed record BlobRange([property: Key(0)] string Hash, [property: Key(1)] long Offset, [property: Key(2)] int Length)
{
    public BlobRange Slice(long start, int length) => new(Hash, Offset + start, length);
}

/// <summary>A result file that is never held whole. Its parts are joined as it is downloaded, or moved into a results folder.</summary>
internal sealed record AssembledFile(string Name, IReadOnlyList<BlobRange> Parts, string Sha256)
{
    public long Size => Parts.Sum(part => (long)part.Length);
}
