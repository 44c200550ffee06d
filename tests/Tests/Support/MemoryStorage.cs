using System.Collections.Concurrent;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Tests.Support;

/// <summary>A job's storage for tests that run its units without the engine.</summary>
internal sealed class MemoryStorage(IEnumerable<InputContent> inputs) : IJobStorage
{
    private readonly ConcurrentDictionary<string, byte[]> _blobs = new();

    public BlobRange Put(ReadOnlyMemory<byte> content)
    {
        string hash = ContentAddress.Of(content.Span);
        _blobs[hash] = content.ToArray();
        return new(hash, 0, content.Length);
    }

    public byte[] Get(BlobRange range) => _blobs[range.Hash].AsSpan((int)range.Offset, range.Length).ToArray();

    public Stream OpenInput(string hash) => inputs.First(input => input.Hash == hash).Open();
}
