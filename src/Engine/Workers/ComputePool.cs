namespace ActorGeo.Engine.Workers;

/// <summary>
/// A fixed number of threads for work that would block an actor's dispatcher. Jobs take turns; each job's work is in order.
/// </summary>
/// <remarks>Work waits while that in hand leaves it too little memory. Nothing overtakes it meanwhile, so its turn comes.</remarks>
internal sealed class ComputePool : IDisposable
{
    private readonly Dictionary<string, Queue<Work>> _waiting = [];
    private readonly Queue<string> _turns = [];
    private long _freeBytes;
    private int _busy;
    private bool _closed;

    public ComputePool(int threads, string name = "compute", long memory = long.MaxValue)
    {
        Threads = threads;
        Memory = memory;
        _freeBytes = memory;
        for (int i = 0; i < threads; i++)
        {
            new Thread(Serve) { Name = $"{name}-{i}", IsBackground = true }.Start();
        }
    }

    public int Threads { get; }

    public long Memory { get; }

    public int BusyThreads => Volatile.Read(ref _busy);

    /// <param name="bytes">The memory that it needs. Work that needs all there is, or more, runs alone.</param>
    public Task<T> Run<T>(string job, Func<T> work, long bytes = 1)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Complete()
        {
            try
            {
                result.SetResult(work());
            }
            catch (Exception fault)
            {
                result.SetException(fault);
            }
        }

        lock (_turns)
        {
            if (_waiting.TryAdd(job, []))
            {
                _turns.Enqueue(job);
            }

            _waiting[job].Enqueue(new(Complete, Math.Clamp(bytes, 1, Memory)));
            Monitor.Pulse(_turns);
        }

        return result.Task;
    }

    /// <summary>The threads end once the queue is empty.</summary>
    public void Dispose()
    {
        lock (_turns)
        {
            _closed = true;
            Monitor.PulseAll(_turns);
        }
    }

    private void Serve()
    {
        while (Take() is { } work)
        {
            work.Run();
            lock (_turns)
            {
                _freeBytes += work.Bytes;
                _busy--;
            }
        }
    }

    private Work? Take()
    {
        lock (_turns)
        {
            while (_turns.TryPeek(out string? next) ? _waiting[next].Peek().Bytes > _freeBytes : !_closed)
            {
                Monitor.Wait(_turns);
            }

            if (!_turns.TryDequeue(out string? job))
            {
                Monitor.PulseAll(_turns);
                return null;
            }

            Work work = _waiting[job].Dequeue();
            _freeBytes -= work.Bytes;
            _busy++;
            if (_waiting[job].Count > 0)
            {
                _turns.Enqueue(job);
            }
            else
            {
                _waiting.Remove(job);
            }

            // The memory that has just come free may be enough for the next as well.
            if (_turns.Count > 0)
            {
                Monitor.Pulse(_turns);
            }

            return work;
        }
    }

    private sealed record Work(Action Run, long Bytes);
}
