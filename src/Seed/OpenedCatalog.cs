using System.Collections.Concurrent;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Seed;

/// <summary>Hands a coordinator the job that was opened to admit it, so that its files are not read and checked twice.</summary>
internal sealed class OpenedCatalog(IAnalysisCatalog catalog) : IAnalysisCatalog
{
    private readonly ConcurrentDictionary<string, IAnalysis> _unused = [];

    public IReadOnlyDictionary<string, KernelOpener> Kernels => catalog.Kernels;

    public string InstructionSet => catalog.InstructionSet;

    /// <summary>Holds an opened job for the next call of <see cref="Open"/>.</summary>
    public void Keep(JobPackage package, IAnalysis opened) => _unused[package.Id] = opened;

    /// <summary>Lets go of a job whose coordinator has not come for it.</summary>
    public void Forget(string job) => _unused.TryRemove(job, out _);

    public IAnalysis Open(JobPackage package) => _unused.TryRemove(package.Id, out IAnalysis? opened) ? opened : catalog.Open(package);
}
