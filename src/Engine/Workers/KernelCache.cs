using System.Diagnostics;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;

namespace ActorGeo.Engine.Workers;

/// <summary>A node's opened stages, by the content address of their input, so that it fetches and decodes each blob once.</summary>
internal sealed class KernelCache
{
    private const int MostKernels = 64;
    private const long MostBytes = 64 << 20;

    private static readonly TimeSpan Idleness = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, long> _lastUses = [];

    /// <summary>The most recently used comes last.</summary>
    private readonly OrderedDictionary<Key, Lazy<(IKernel Kernel, long Bytes)>> _entries = [];

    public IKernel Get(RunStep request, IAnalysisCatalog catalog, JobStorage storage)
    {
        var key = new Key(request.Address.Job, request.Kernel, request.StageInput, request.Blobs, request.Place);
        Lazy<(IKernel Kernel, long Bytes)>? entry;
        lock (_entries)
        {
            if (!_entries.Remove(key, out entry))
            {
                DropSpent(key.Job);
            }

            _lastUses[key.Job] = Stopwatch.GetTimestamp();
            _entries.Add(
                key,
                entry ??= new(() =>
                {
                    byte[] input = storage.Unwrap(new(request.StageInput, null));
                    return (catalog.Kernels[request.Kernel](input, storage), input.Length);
                })
            );
            while (
                _entries.Count > 1
                && (_entries.Count > MostKernels || _entries.Values.Sum(e => e.IsValueCreated ? e.Value.Bytes : 0) > MostBytes)
            )
            {
                _entries.RemoveAt(0);
            }
        }

        try
        {
            return entry.Value.Kernel;
        }
        catch
        {
            lock (_entries)
            {
                _entries.Remove(key);
            }

            throw;
        }
    }

    /// <summary>A kernel may hold far more than its input. So it goes when its job opens the next, or has long asked for nothing.</summary>
    private void DropSpent(string opening)
    {
        foreach ((string job, long lastUse) in _lastUses.ToArray())
        {
            if (job == opening || Stopwatch.GetElapsedTime(lastUse) > Idleness)
            {
                _lastUses.Remove(job);
                Array.ForEach([.. _entries.Keys.Where(key => key.Job == job)], key => _entries.Remove(key));
            }
        }
    }

    /// <summary>A kernel keeps its way to the blobs, so one opened for a seed that has since died must not be used again.</summary>
    private sealed record Key(string Job, string Kernel, string Input, string Seed, BlobPlace? Place);
}
