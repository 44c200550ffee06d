using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Maps;

/// <summary>The kernels that every kind of map uses.</summary>
internal static class MapKernels
{
    /// <summary>The kernel of a kind's own map.</summary>
    public static MapKernel Of<TModel>(byte[] stageInput, IJobStorage storage, Func<TModel, IPredictor> predictor) =>
        new(stageInput, storage, model => predictor(Packing.Unpack<TModel>(model)));

    public static IKernel? Open(string name, byte[] stageInput, IJobStorage storage) =>
        name switch
        {
            ScanKernel.Name => new ScanKernel(stageInput, storage),
            MapKernel.GatherName => new MapKernel(stageInput, storage, null),
            ChecksumKernel.Name => new ChecksumKernel(storage),
            _ => null,
        };
}
