using System.Text.Json;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Blobs;

/// <summary>Finds the storage of the job that a request is for.</summary>
internal delegate JobStorage StorageLocator(RunStep request);

/// <summary>One job's view of a blob store, and of its input files.</summary>
/// <param name="files">Is called when a file is first opened, and again only if it fails.</param>
internal sealed class JobStorage(IBlobStore blobs, string job, Func<IEnumerable<InputContent>> files) : IJobStorage
{
    private readonly Lazy<ILookup<string, InputContent>> _files = new(
        () => files().ToLookup(file => file.Hash),
        LazyThreadSafetyMode.PublicationOnly
    );

    /// <summary>The storage that a node has, which finds the job's files through the list that <see cref="PutList"/> left.</summary>
    public static JobStorage OnNode(InputReader inputs, string job, string? list)
    {
        PiecedFile[] Listed() =>
            list is null ? [] : JsonSerializer.Deserialize<PiecedFile[]>(inputs.Blobs.Get(job, list), ApiJson.Options)!;
        return new(inputs.Blobs, job, () => Listed().Select(inputs.Content));
    }

    /// <summary>Stores the list of a job's files for the nodes, and returns its address.</summary>
    public string PutList(IReadOnlyList<PiecedFile> pieced) => Put(JsonSerializer.SerializeToUtf8Bytes(pieced, ApiJson.Options)).Hash;

    public BlobRange Put(ReadOnlyMemory<byte> content)
    {
        string hash = ContentAddress.Of(content.Span);
        blobs.Put(job, hash, content);
        return new(hash, 0, content.Length);
    }

    public byte[] Get(BlobRange range)
    {
        byte[] content = GC.AllocateUninitializedArray<byte>(range.Length);
        if (content.Length > 0)
        {
            blobs.Read(job, range.Hash, range.Offset, content);
        }

        return content;
    }

    public Stream OpenInput(string hash) =>
        _files.Value[hash].FirstOrDefault()?.Open() ?? throw new KeyNotFoundException($"Job {job} has no file whose hash is {hash}.");

    public Payload Wrap(byte[] content) =>
        content.Length <= Payload.MaxInline ? new(ContentAddress.Of(content), content) : new(Put(content).Hash, null);

    public byte[] Unwrap(Payload payload) => payload.Inline ?? blobs.Get(job, payload.Hash);
}
