using System.Collections.Concurrent;

namespace ActorGeo.Engine.Coordination;

/// <summary>What the jobs of a seed have learnt about each worker. Threads may share it.</summary>
internal sealed class Reputations
{
    private readonly ConcurrentDictionary<string, bool> _slow = [];
    private readonly ConcurrentDictionary<string, string> _failures = [];

    public bool IsSlow(string worker) => _slow.GetValueOrDefault(worker);

    public void SetSlow(string worker, bool isSlow) => _slow[worker] = isSlow;

    /// <summary>Why a worker's latest step failed; null if that step succeeded.</summary>
    public string? FailureOf(string worker) => _failures.GetValueOrDefault(worker);

    public void Failed(string worker, string reason) => _failures[worker] = reason;

    public void Succeeded(string worker) => _failures.TryRemove(worker, out _);

    public void Forget(string worker)
    {
        _slow.TryRemove(worker, out _);
        _failures.TryRemove(worker, out _);
    }
}
