using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Maps;

/// <summary>The kernels that every kind of map uses.</summary>
internal static class MapKernels
{
    public static Dictionary<string, KernelOpener> Common =>
        new()
        {
            [ScanKernel.Name] = (input, storage) => new ScanKernel(input, storage),
            [MapKernel.GatherName] = (input, storage) => new MapKernel(input, storage, null),
            [ChecksumKernel.Name] = (_, storage) => new ChecksumKernel(storage),
        };

    /// <summary>The kernel of a kind's own map.</summary>
    public static KernelOpener Of<TModel>(Func<TModel, IJobStorage, IPredictor> predictor) =>
        (input, storage) => new MapKernel(input, storage, model => predictor(Packing.Unpack<TModel>(model), storage));
}
