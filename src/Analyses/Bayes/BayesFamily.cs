using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Bayes;

internal sealed class BayesFamily : IJobFamily
{
    public IJobKind? Open(JobInputs inputs) =>
        inputs.Document.Spec is BayesSpec spec ? new BayesAnalysis(new BayesJob(inputs, spec)) : null;

    public IKernel? OpenKernel(string name, byte[] stageInput, IJobStorage storage) =>
        name switch
        {
            ChainKernel.Name or ChainKernel.FirstVecchiaName => new ChainKernel(Packing.Unpack<SamplingPlan>(stageInput)),
            ChainKernel.FirstName => new ChainKernel(new(Packing.Unpack<ChainPlan>(stageInput), Neighbours: 0, LogUniformPhi: null)),
            PosteriorPredictor.Name => MapKernels.Of<PosteriorModel>(stageInput, storage, model => new PosteriorPredictor(model)),
            LeaveOneOutKernel.Name => new LeaveOneOutKernel(stageInput),
            HeldOutKernel.Name => new HeldOutKernel(stageInput),
            SplineKernel.Name => new SplineKernel(stageInput, storage),
            SplinePredictor.Name => MapKernels.Of<SplineLayers>(stageInput, storage, model => new SplinePredictor(model, storage)),
            _ => null,
        };
}
