using System.Buffers;

namespace ActorGeo.Contracts.Work;

/// <summary>Fills a buffer from an offset in a blob.</summary>
internal delegate Task BlobReader(string hash, long offset, Memory<byte> buffer, CancellationToken cancellation);

internal delegate ValueTask ByteWriter(ReadOnlyMemory<byte> bytes, CancellationToken cancellation);

/// <summary>Streams a file that is a list of ranges of blobs, a window at a time.</summary>
/// <remarks>
/// Neighbouring parts are seldom in one blob, but a blob's parts are seldom far apart in the file. So within a window they are
/// sorted by blob, and those that lie together there are fetched by one read.
/// </remarks>
/// <param name="mostWindowBytes">How much of the file to gather at once.</param>
internal sealed class PartJoiner(BlobReader read, int mostWindowBytes)
{
    /// <summary>Where each read is a request, a window of this size lets many parts share one.</summary>
    public const int WideWindow = 32 << 20;

    /// <summary>Reading past a gap of this size costs less than another request.</summary>
    private const int MostGap = 64 << 10;

    /// <summary>Bounds the memory of a read that serves several parts.</summary>
    private const int MostShared = 4 << 20;

    /// <summary>Enough to hide the latency of S3.</summary>
    private const int ReadsAtOnce = 8;

    /// <summary>A web server copies all of a write before it sends any, so a whole window would be held twice.</summary>
    private const int WriteBytes = 1 << 20;

    /// <summary>Copies some of the file's bytes, from an offset.</summary>
    public async Task Copy(IEnumerable<BlobRange> parts, long offset, long length, ByteWriter write, CancellationToken cancellation)
    {
        int windowBytes = (int)Math.Min(mostWindowBytes, length);
        using IMemoryOwner<byte> window = MemoryPool<byte>.Shared.Rent(windowBytes);
        foreach (List<Placed> placed in Windows(parts.Part(offset, length), windowBytes))
        {
            foreach (List<Placed>[] groups in Neighbours(placed).Chunk(ReadsAtOnce))
            {
                await Task.WhenAll(groups.Select(group => Fetch(group, window.Memory, cancellation)));
            }

            int filled = placed[^1].At + placed[^1].Range.Length;
            for (int start = 0; start < filled; start += WriteBytes)
            {
                await write(window.Memory[start..Math.Min(start + WriteBytes, filled)], cancellation);
            }
        }
    }

    private static IEnumerable<List<Placed>> Windows(IEnumerable<BlobRange> parts, int windowBytes)
    {
        var window = new List<Placed>();
        int filled = 0;
        foreach (BlobRange part in parts)
        {
            for (int taken = 0; taken < part.Length;)
            {
                int count = Math.Min(part.Length - taken, windowBytes - filled);
                window.Add(new(part.Slice(taken, count), filled));
                taken += count;
                filled += count;
                if (filled == windowBytes)
                {
                    yield return window;
                    window = [];
                    filled = 0;
                }
            }
        }

        if (filled > 0)
        {
            yield return window;
        }
    }

    /// <summary>Groups the parts that one read can serve, each group in the order of its blob.</summary>
    private static List<List<Placed>> Neighbours(List<Placed> window)
    {
        var groups = new List<List<Placed>>();
        foreach (Placed part in window.OrderBy(part => part.Range.Hash, StringComparer.Ordinal).ThenBy(part => part.Range.Offset))
        {
            bool joins =
                groups is [.., var last]
                && last[0].Range.Hash == part.Range.Hash
                && part.Range.Offset - last[^1].End <= MostGap
                && part.End - last[0].Range.Offset <= MostShared;
            if (!joins)
            {
                groups.Add([]);
            }

            groups[^1].Add(part);
        }

        return groups;
    }

    private async Task Fetch(List<Placed> group, Memory<byte> window, CancellationToken cancellation)
    {
        BlobRange first = group[0].Range;
        if (group.Count == 1)
        {
            await read(first.Hash, first.Offset, window.Slice(group[0].At, first.Length), cancellation);
            return;
        }

        int length = (int)(group.Max(part => part.End) - first.Offset);
        using IMemoryOwner<byte> shared = MemoryPool<byte>.Shared.Rent(length);
        await read(first.Hash, first.Offset, shared.Memory[..length], cancellation);
        foreach (Placed part in group)
        {
            shared.Memory.Slice((int)(part.Range.Offset - first.Offset), part.Range.Length).CopyTo(window[part.At..]);
        }
    }

    /// <param name="At">Where the range goes in its window.</param>
    private sealed record Placed(BlobRange Range, int At)
    {
        public long End => Range.Offset + Range.Length;
    }
}
