using System.Runtime.InteropServices;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Maps;

/// <summary>Arrays of numbers that one stage leaves in the job's storage, and a later one reads in parts.</summary>
internal static class StoredArrays
{
    public static BlobRange PutArray<T>(this IJobStorage storage, T[] values)
        where T : struct => storage.Put(MemoryMarshal.AsBytes(values.AsSpan()).ToArray());

    /// <summary>Some consecutive elements of a stored array of doubles.</summary>
    public static double[] Doubles(this IJobStorage storage, BlobRange array, int first, int count) =>
        MemoryMarshal.Cast<byte, double>(storage.Get(array.Slice(8L * first, 8 * count)).AsSpan()).ToArray();

    /// <summary>Reads some ranges, one after another, into the start of a span.</summary>
    public static void Read(this IJobStorage storage, IEnumerable<BlobRange> ranges, Span<double> into)
    {
        Span<byte> rest = MemoryMarshal.AsBytes(into);
        foreach (BlobRange range in ranges)
        {
            storage.Get(range).CopyTo(rest);
            rest = rest[range.Length..];
        }
    }
}
