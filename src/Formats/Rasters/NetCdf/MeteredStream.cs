using System.Runtime.CompilerServices;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>Gives a library a file as a stream, by range, and stops it where the pointers of a damaged file lead in a circle.</summary>
internal sealed class MeteredStream(ReadAhead reader) : Stream
{
    /// <summary>The reads that are still allowed.</summary>
    public long Allowance { get; set; }

    /// <summary>Why the file's store did not answer, which is no fault of the file.</summary>
    public Exception? Outage { get; set; }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => reader.File.Length;

    public override long Position { get; set; }

    public override int Read(Span<byte> buffer)
    {
        Allowance--;
        if (Allowance < 0 || !RuntimeHelpers.TryEnsureSufficientExecutionStack() || Position < 0 || Position > Length - buffer.Length)
        {
            throw new FormatException("it is damaged or cut short");
        }

        try
        {
            reader.Read(Position, buffer.Length).AsSpan().CopyTo(buffer);
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            Outage = fault;
            throw;
        }

        Position += buffer.Length;
        return buffer.Length;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    // The base class would hand each read to another thread.
    public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default) => new(Read(buffer.Span));

    public override long Seek(long offset, SeekOrigin origin)
    {
        Position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => Length + offset,
        };
        return Position;
    }

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
