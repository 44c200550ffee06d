using ActorGeo.Analyses;
using ActorGeo.Client;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Tests.Support;

/// <summary>Runs a job unit by unit on this thread, without the engine. The benchmarks use it too.</summary>
internal static class InOrder
{
    public static void Run(string job, string folder)
    {
        var catalog = new AnalysisCatalog();
        JobPackage package = JobPacker.Pack(job);
        var storage = new MemoryStorage(package.Contents.Values);
        IAnalysis analysis = catalog.Open(package);
        foreach (Stage stage in analysis.Run(folder, storage))
        {
            IKernel kernel = catalog.Kernels[stage.Kernel](stage.Input, storage);
            for (int unit = 0; unit < stage.Units; unit++)
            {
                var result = new StepResult([], stage.UnitInput(unit));
                stage.Fold(
                    unit,
                    [
                        .. Enumerable
                            .Range(0, stage.Steps)
                            .Select(step => (result = kernel.Run(unit, step, result.Checkpoint, default)).Output),
                    ]
                );
            }
        }

        foreach (AssembledFile file in analysis.Assembled)
        {
            using FileStream joined = File.Create(Path.Combine(folder, file.Name));
            foreach (BlobRange part in file.Parts)
            {
                joined.Write(storage.Get(part));
            }
        }
    }
}
