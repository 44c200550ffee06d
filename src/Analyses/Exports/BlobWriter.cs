using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Exports;

/// <summary>Stores what is written to it as a series of blobs, so that a large file is never held whole.</summary>
internal sealed class BlobWriter(IJobStorage storage) : Stream
{
    private const int BlobBytes = 8 << 20;

    private readonly MemoryStream _pending = new();
    private readonly List<BlobRange> _parts = [];
    private long _length;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => _length;

    public override long Position
    {
        get => _length;
        set => throw new NotSupportedException();
    }

    /// <summary>Writes a file, and gives its parts.</summary>
    public static BlobRange[] Store(IJobStorage storage, Action<Stream> write)
    {
        using var writer = new BlobWriter(storage);
        write(writer);
        writer.Put();
        return [.. writer._parts];
    }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        _length += buffer.Length;
        while (_pending.Length + buffer.Length >= BlobBytes)
        {
            int room = BlobBytes - (int)_pending.Length;
            _pending.Write(buffer[..room]);
            buffer = buffer[room..];
            Put();
        }

        _pending.Write(buffer);
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    /// <summary>It writes at once, so that the work stays on the unit's own thread.</summary>
    public override ValueTask WriteAsync(ReadOnlyMemory<byte> buffer, CancellationToken cancellationToken = default)
    {
        Write(buffer.Span);
        return ValueTask.CompletedTask;
    }

    public override Task WriteAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        WriteAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override void Flush() { }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _pending.Dispose();
        base.Dispose(disposing);
    }

    private void Put()
    {
        if (_pending.Length > 0)
        {
            _parts.Add(storage.Put(_pending.ToArray()));
            _pending.SetLength(0);
        }
    }
}
