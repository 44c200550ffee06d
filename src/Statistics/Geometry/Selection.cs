using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Geometry;

internal static class Selection
{
    /// <summary>Puts the key of a given rank in its sorted place, with the lesser before it. Items follow, and break ties.</summary>
    /// <remarks>Quickselect, with a partition that has no branch to mispredict.</remarks>
    [MethodImpl(Simd.Hot)]
    public static void Partition(Span<double> keys, Span<int> items, int rank)
    {
        uint scramble = 1;
        int low = 0;
        int high = keys.Length - 1;
        while (low < high)
        {
            // A scrambled pivot keeps sorted keys from taking quadratic time, and is the same in every run.
            scramble = scramble * 1664525 + 1013904223;
            int pivot = low + (int)((ulong)scramble * (uint)(high - low + 1) >> 32);
            (double pivotKey, int pivotItem) = (keys[pivot], items[pivot]);
            (keys[pivot], items[pivot]) = (keys[high], items[high]);

            // Every pair is swapped to the boundary, which then moves past it only if it is the lesser.
            int next = low;
            for (int i = low; i < high; i++)
            {
                (double key, int item) = (keys[i], items[i]);
                (keys[i], items[i]) = (keys[next], items[next]);
                (keys[next], items[next]) = (key, item);
                next += (key < pivotKey ? 1 : 0) | ((key == pivotKey ? 1 : 0) & (item < pivotItem ? 1 : 0));
            }

            (keys[high], items[high]) = (keys[next], items[next]);
            (keys[next], items[next]) = (pivotKey, pivotItem);
            low = next <= rank ? next + 1 : low;
            high = next >= rank ? next - 1 : high;
        }
    }
}
