using System.Collections.Concurrent;

namespace ActorGeo.Formats.Rasters;

/// <summary>Keeps the patches of a band that were decoded last. Threads may share one.</summary>
internal sealed class PatchCache
{
    /// <summary>What the objects around a patch's samples take, which matters where blocks are tiny.</summary>
    public const int Overhead = 256;

    private readonly int _capacity;
    private readonly Func<CellRange, Patch> _decode;

    /// <summary>By a patch's first cell. A patch that is kept is found without a lock.</summary>
    private readonly ConcurrentDictionary<(int Left, int Top), Slot> _kept = [];
    private readonly Queue<(int Left, int Top)> _byAge = [];

    /// <param name="budget">The bytes that the patches may take. It keeps two even if they take more.</param>
    /// <param name="sampleBytes">Of one patch.</param>
    /// <param name="patches">In the whole band.</param>
    public PatchCache(long budget, long sampleBytes, long patches, Func<CellRange, Patch> decode)
    {
        long patchBytes = sampleBytes + Overhead;
        _capacity = (int)Math.Min(patches, Math.Max(2, budget / patchBytes));
        _decode = decode;
        Bytes = _capacity * patchBytes;
    }

    /// <summary>The most that it holds.</summary>
    public long Bytes { get; }

    public Patch Get(CellRange cells)
    {
        (int Left, int Top) key = (cells.Left, cells.Top);
        Slot slot = _kept.TryGetValue(key, out Slot? kept) ? kept : Reserve(key);
        if (slot.Patch is { } ready)
        {
            return ready;
        }

        // One thread decodes, and the others wait for it. If it fails, the next one tries again.
        lock (slot)
        {
            slot.Patch ??= _decode(cells);
            return slot.Patch;
        }
    }

    /// <summary>Makes room for a patch by dropping the oldest. A thread that still reads that one keeps it alive.</summary>
    private Slot Reserve((int Left, int Top) key)
    {
        lock (_byAge)
        {
            if (_kept.TryGetValue(key, out Slot? slot))
            {
                return slot;
            }

            if (_byAge.Count == _capacity)
            {
                _kept.TryRemove(_byAge.Dequeue(), out _);
            }

            slot = new Slot();
            _kept[key] = slot;
            _byAge.Enqueue(key);
            return slot;
        }
    }

    private sealed class Slot
    {
        public Patch? Patch { get; set; }
    }
}
