namespace ActorGeo.Engine.Workers;

/// <summary>
/// A fixed number of threads for work that would block an actor's dispatcher. Jobs take turns; each job's work is in order.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    private readonly Dictionary<string, Queue<Action>> _waiting = [];
    private readonly Queue<string> _turns = [];
    private bool _closed;

    public ComputePool(int threads, string name = "compute")
    {
        Threads = threads;
        for (int i = 0; i < threads; i++)
        {
            new Thread(Serve) { Name = $"{name}-{i}", IsBackground = true }.Start();
        }
    }

    public int Threads { get; }

    public Task<T> Run<T>(string job, Func<T> work)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_turns)
        {
            if (_waiting.TryAdd(job, []))
            {
                _turns.Enqueue(job);
            }

            _waiting[job]
                .Enqueue(() =>
                {
                    try
                    {
                        result.SetResult(work());
                    }
                    catch (Exception fault)
                    {
                        result.SetException(fault);
                    }
                });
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
            work();
        }
    }

    private Action? Take()
    {
        lock (_turns)
        {
            while (_turns.Count == 0 && !_closed)
            {
                Monitor.Wait(_turns);
            }

            if (!_turns.TryDequeue(out string? job))
            {
                return null;
            }

            Action work = _waiting[job].Dequeue();
            if (_waiting[job].Count > 0)
            {
                _turns.Enqueue(job);
            }
            else
            {
                _waiting.Remove(job);
            }

            return work;
        }
    }
}
