namespace ActorGeo.Analyses.Patterns.Kernels;

/// <summary>Keeps the values that were made last. Threads may share one, and each value is made by one of them.</summary>
internal sealed class Recent<TKey, TValue>(int capacity)
    where TKey : notnull
    where TValue : class
{
    private readonly OrderedDictionary<TKey, Slot> _slots = [];

    /// <remarks>If making a value fails or is cancelled, the next caller tries again.</remarks>
    public TValue GetOrMake(TKey key, Func<TValue> make)
    {
        Slot slot;
        lock (_slots)
        {
            _slots.TryAdd(key, new());
            slot = _slots[key];
            if (_slots.Count > capacity)
            {
                _slots.RemoveAt(0);
            }
        }

        lock (slot)
        {
            slot.Value ??= make();
            return slot.Value;
        }
    }

    private sealed class Slot
    {
        public TValue? Value { get; set; }
    }
}
