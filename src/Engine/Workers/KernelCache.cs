using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Workers;

/// <summary>A node's opened stages, by the content address of their input, so that it fetches and decodes each blob once.</summary>
internal sealed class KernelCache
{
    private const int MostKernels = 64;
    private const long MostBytes = 64 << 20;

    /// <summary>The most recently used comes last.</summary>
    private readonly OrderedDictionary<(string Job, string Kernel, string Input), Lazy<(IKernel Kernel, long Bytes)>> _entries = [];

    public IKernel Get(string job, string name, string inputHash, Func<byte[]> fetch, IAnalysisCatalog catalog, IJobStorage storage)
    {
        Lazy<(IKernel Kernel, long Bytes)>? entry;
        lock (_entries)
        {
            _entries.Remove((job, name, inputHash), out entry);
            _entries.Add(
                (job, name, inputHash),
                entry ??= new(() =>
                {
                    byte[] input = fetch();
                    return (catalog.OpenKernel(name, input, storage), input.Length);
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
                _entries.Remove((job, name, inputHash));
            }

            throw;
        }
    }
}
