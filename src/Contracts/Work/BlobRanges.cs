namespace ActorGeo.Contracts.Work;

internal static class BlobRanges
{
    /// <summary>Fetches the ranges one at a time, as they are asked for.</summary>
    public static IEnumerable<byte[]> Contents(this IJobStorage storage, IEnumerable<BlobRange> ranges, CancellationToken cancellation)
    {
        foreach (BlobRange range in ranges)
        {
            cancellation.ThrowIfCancellationRequested();
            yield return storage.Get(range);
        }
    }

    /// <summary>The ranges that hold a run of the bytes which these hold one after another.</summary>
    public static BlobRange[] Part(this IEnumerable<BlobRange> ranges, long start, long length)
    {
        var part = new List<BlobRange>();
        long position = 0;
        foreach (BlobRange range in ranges.TakeWhile(_ => position < start + length))
        {
            long from = Math.Max(start, position);
            long to = Math.Min(start + length, position + range.Length);
            if (from < to)
            {
                part.Add(range.Slice(from - position, (int)(to - from)));
            }

            position += range.Length;
        }

        return [.. part];
    }
}
