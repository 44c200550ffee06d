using System.Diagnostics;
using Microsoft.AspNetCore.Http;

namespace ActorGeo.Seed.Api;

/// <summary>
/// Each upload may hold a piece in memory, so only so many are read at once. One that stalls gives way to one that waits.
/// </summary>
/// <remarks>The web server's own least rate is an average, which an upload that has sent a few megabytes meets for hours.</remarks>
/// <param name="stopping">Ends every upload, so that none holds up a seed that must stop.</param>
internal sealed class UploadSlots(CancellationToken stopping)
{
    public const int Count = 16;

    /// <summary>An upload has stalled when it has been awaited for some time, and has not brought this much.</summary>
    private const int LeastBytes = 16 << 10;

    private static readonly TimeSpan PatienceWhenFull = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private readonly HashSet<WatchedBody> _reading = [];

    /// <summary>Runs something that reads a request's body, once a slot is free.</summary>
    public async Task<T> InTurn<T>(HttpRequest request, Func<Task<T>> read)
    {
        HttpContext context = request.HttpContext;
        var body = new WatchedBody(request.Body, context);
        using CancellationTokenRegistration ending = stopping.Register(context.Abort);
        while (!TryEnter(body))
        {
            await Task.Delay(TimeSpan.FromMilliseconds(50), context.RequestAborted);
        }

        try
        {
            await using var watch = new Timer(_ => body.AbortIfStalled(Patience), null, Patience, Patience / 4);
            request.Body = body;
            return await read();
        }
        finally
        {
            lock (_reading)
            {
                _reading.Remove(body);
            }
        }
    }

    private bool TryEnter(WatchedBody body)
    {
        lock (_reading)
        {
            if (_reading.Count == Count && _reading.MaxBy(other => other.Starved) is { } worst && worst.AbortIfStalled(PatienceWhenFull))
            {
                _reading.Remove(worst);
            }

            return _reading.Count < Count && _reading.Add(body);
        }
    }

    private sealed class WatchedBody(Stream body, HttpContext context) : Stream
    {
        private int _bytes;
        private long _earlierTicks;

        /// <summary>0 between reads.</summary>
        private long _readStart;

        /// <summary>The time spent waiting for the sender since it last brought enough. The seed's own work does not count.</summary>
        public TimeSpan Starved =>
            Volatile.Read(ref _readStart) is not 0 and long start ? Stopwatch.GetElapsedTime(start - _earlierTicks) : TimeSpan.Zero;

        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position
        {
            get => throw new NotSupportedException();
            set => throw new NotSupportedException();
        }

        public bool AbortIfStalled(TimeSpan patience)
        {
            bool isStalled = Starved >= patience;
            if (isStalled)
            {
                context.Abort();
            }

            return isStalled;
        }

        public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            long start = Stopwatch.GetTimestamp();
            Volatile.Write(ref _readStart, start);
            int count = await body.ReadAsync(buffer, cancellationToken);
            Volatile.Write(ref _readStart, 0);
            bool isEnough = _bytes + count >= LeastBytes;
            _earlierTicks = isEnough ? 0 : _earlierTicks + Stopwatch.GetTimestamp() - start;
            _bytes = isEnough ? 0 : _bytes + count;
            return count;
        }

        public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override void Flush() { }

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
