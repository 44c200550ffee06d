using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli;

/// <summary>Hands a coordinator the job that was opened for its estimate, so that its files are not read and checked twice.</summary>
internal sealed class OpenedCatalog(IAnalysisCatalog catalog, IAnalysis opened) : IAnalysisCatalog
{
    private IAnalysis? _unused = opened;

    public IAnalysis Open(JobPackage package) => Interlocked.Exchange(ref _unused, null) ?? catalog.Open(package);

    public IKernel OpenKernel(string name, byte[] stageInput, IJobStorage storage) => catalog.OpenKernel(name, stageInput, storage);
}
