using System.Data.Common;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Blobs;

/// <summary>Bytes by their owner and their content address. The owner is a job's id, or one of <see cref="BlobNames"/>.</summary>
/// <remarks>A read throws <see cref="KeyNotFoundException"/> when the store has no such blob.</remarks>
internal interface IBlobStore
{
    /// <summary>Stores a blob, whole or not at all. On return it survives a power cut. Repeating it is harmless.</summary>
    void Put(string owner, string hash, ReadOnlyMemory<byte> content);

    byte[] Get(string owner, string hash);

    /// <summary>Fills a buffer, which is not empty, from an offset in a blob.</summary>
    void Read(string owner, string hash, long offset, Span<byte> buffer);
}

/// <summary>A blob store as its seed has it, which also takes blobs in from the network, serves them and deletes them.</summary>
internal interface IBlobHome : IBlobStore
{
    /// <summary>How much of a file to gather at once.</summary>
    int WindowBytes => PartJoiner.WideWindow;

    /// <summary>A URL at which anyone can read a blob for a time, without the seed; null if this store has none.</summary>
    Uri? Link(string owner, string hash) => null;

    /// <summary>The content addresses of all that an owner has, with what is half written.</summary>
    IReadOnlyList<string> List(string owner);

    /// <summary>Deletes blobs, of which some may be gone already.</summary>
    void Delete(string owner, IReadOnlyList<string> hashes);

    Task ReadAsync(string owner, string hash, long offset, Memory<byte> buffer, CancellationToken cancellation)
    {
        Read(owner, hash, offset, buffer.Span);
        return Task.CompletedTask;
    }

    /// <summary>Stores a blob from a stream. False, with nothing stored, when the content does not match its address.</summary>
    async Task<bool> TryReceive(string owner, string hash, Stream body, int length, CancellationToken cancellation)
    {
        byte[] content = GC.AllocateUninitializedArray<byte>(length);
        await body.ReadExactlyAsync(content, cancellation);
        if (ContentAddress.Of(content) != hash)
        {
            return false;
        }

        Put(owner, hash, content);
        return true;
    }
}

internal static class BlobHomes
{
    /// <summary>Streams the files that are made of an owner's blobs.</summary>
    public static PartJoiner Joiner(this IBlobHome blobs, string owner) =>
        new((hash, offset, buffer, cancellation) => blobs.ReadAsync(owner, hash, offset, buffer, cancellation), blobs.WindowBytes);
}

/// <summary>A store has refused a write for lack of space, perhaps in another process.</summary>
internal sealed class StoreFullException(string message) : IOException(message);

/// <summary>The blob store is out of reach for now. As when the database is, jobs wait for it and the API answers 503.</summary>
internal sealed class BlobsAwayException(string message, Exception cause) : DbException(message, cause);
