using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Storage;

/// <summary>Bytes by their content address. Each belongs to a job, and goes when the job does.</summary>
internal interface IBlobStore
{
    void PutBlob(string job, string hash, byte[] content);

    /// <exception cref="KeyNotFoundException">The store has no such blob.</exception>
    byte[] GetBlob(string job, string hash);
}

/// <summary>Finds the blob store that a request names.</summary>
internal delegate IBlobStore BlobLocator(string url);

internal static class Payloads
{
    public static Payload Wrap(this IBlobStore blobs, string job, byte[] content)
    {
        var payload = new Payload(ContentAddress.Of(content), content.Length <= Payload.MaxInline ? content : null);
        if (payload.Inline is null)
        {
            blobs.PutBlob(job, payload.Hash, content);
        }

        return payload;
    }

    public static byte[] Unwrap(this IBlobStore blobs, string job, Payload payload) => payload.Inline ?? blobs.GetBlob(job, payload.Hash);
}
