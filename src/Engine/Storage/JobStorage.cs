using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Storage;

/// <summary>One job's view of a blob store.</summary>
internal sealed class JobStorage(IBlobStore blobs, string job) : IJobStorage
{
    public BlobRange Put(ReadOnlyMemory<byte> content)
    {
        string hash = ContentAddress.Of(content.Span);
        blobs.PutBlob(job, hash, content.ToArray());
        return new(hash, 0, content.Length);
    }

    public byte[] Get(BlobRange range) => blobs.GetBlob(job, range.Hash).AsSpan((int)range.Offset, range.Length).ToArray();

    public Stream OpenInput(string hash) => new MemoryStream(blobs.GetBlob(job, hash), writable: false);
}
