using ActorGeo.Analyses.Ensembles.Planning;
using ActorGeo.Analyses.Ensembles.Zones;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Simulation;

namespace ActorGeo.Analyses.Ensembles;

/// <summary>What is known of a job's joint models before they are fitted: enough to refuse a job, and to cut it into units.</summary>
/// <param name="Family">It starts the names of the kernels that can read them.</param>
/// <param name="Values">The observed values of one part.</param>
/// <param name="Parts">The independent parts of each model.</param>
/// <param name="IsGlobal">Whether a target is kriged from all the observations.</param>
/// <param name="IsMixture">Whether the fit is many models, such as the draws of a posterior.</param>
internal sealed record EnsembleShape(string Family, int Values, int Parts, bool IsGlobal, bool IsMixture)
{
    /// <summary>The realisations of a job that simulates its map. Those of its zones then begin with the same ones.</summary>
    public int? Simulated { get; init; }
}

/// <summary>A fitted map, with the joint models behind it.</summary>
/// <param name="Sample">Gives so many equally probable models.</param>
internal sealed record Ensemble(SurfaceMap Surface, Func<int, EnsembleSample> Sample)
{
    /// <summary>The responses that are Io and Ic; empty unless both are there.</summary>
    public int[] Bioclimate { get; init; } = [];
}

/// <param name="Models">As the family's kernels read them.</param>
/// <param name="Members">The number among those of each model of the sample. Some may repeat.</param>
internal sealed record EnsembleSample(byte[] Models, int[] Members);

/// <summary>The kernels that answer questions of a whole map.</summary>
internal static class EnsembleKernels
{
    public static Dictionary<string, KernelOpener> Common =>
        new()
        {
            [LocatingKernel.Name] = (input, storage) => new LocatingKernel(Packing.Unpack<ZonePlan>(input), storage),
            [ZoneSummaryKernel.Name] = (input, storage) => new ZoneSummaryKernel(Packing.Unpack<ZoneSummaryPlan>(input), storage),
            [ExcursionPredictor.Name] = MapKernels.Of<ExcursionModel>((model, storage) => new ExcursionPredictor(model, storage)),
        };

    /// <param name="member">Makes one joint model from <see cref="EnsembleSample.Models"/>.</param>
    public static Dictionary<string, KernelOpener> Of<TModels>(string family, Func<TModels, int, JointModel> member)
    {
        Func<int, JointModel> Open(byte[] packed)
        {
            TModels models = Packing.Unpack<TModels>(packed);
            return number => member(models, number);
        }

        return new()
        {
            [RealisingKernel.NameOf(family)] = (input, storage) => new RealisingKernel(Packing.Unpack<RealisingPlan>(input), storage, Open),
            [PlacementKernel.NameOf(family)] = (input, storage) => new PlacementKernel(Packing.Unpack<PlacementPlan>(input), storage, Open),
        };
    }
}
