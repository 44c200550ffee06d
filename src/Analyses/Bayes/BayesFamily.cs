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

    public Dictionary<string, KernelOpener> Kernels =>
        new()
        {
            [ChainKernel.Name] = (input, _) => new ChainKernel(Packing.Unpack<SamplingPlan>(input)),
            [ChainKernel.FirstVecchiaName] = (input, _) => new ChainKernel(Packing.Unpack<SamplingPlan>(input)),
            [ChainKernel.FirstName] = (input, _) =>
                new ChainKernel(new(Packing.Unpack<ChainPlan>(input), Neighbours: 0, LogUniformPhi: null)),
            [PosteriorPredictor.Name] = MapKernels.Of<PosteriorModel>((model, _) => new PosteriorPredictor(model)),
            [LeaveOneOutKernel.Name] = (input, _) => new LeaveOneOutKernel(input),
            [HeldOutKernel.Name] = (input, _) => new HeldOutKernel(input),
            [SplineKernel.Name] = (input, storage) => new SplineKernel(input, storage),
            [SplinePredictor.Name] = MapKernels.Of<SplineLayers>((model, storage) => new SplinePredictor(model, storage)),
        };
}
