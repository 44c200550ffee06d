using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Latent;
using ActorGeo.Analyses.Ensembles;
using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Bayes;

internal sealed class BayesFamily : IJobFamily
{
    public IJobKind? Open(JobInputs inputs) =>
        inputs.Document.Spec is BayesSpec
            ? new FittedAnalysis(inputs, (own, spec, workspace) => new BayesAnalysis(new BayesJob(own, (BayesSpec)spec, workspace)))
            : null;

    public Dictionary<string, KernelOpener> Kernels =>
        new(EnsembleKernels.Of<PosteriorStack>(BayesAnalysis.Family, (stack, member) => stack.JointAt(member)))
        {
            [ChainKernel.Name] = (input, _) => new ChainKernel(Packing.Unpack<SamplingPlan>(input)),
            [ChainKernel.FirstVecchiaName] = (input, _) =>
            {
                (ChainPlan chains, int neighbours) = Packing.Unpack<(ChainPlan, int)>(input);
                return new ChainKernel(SamplingPlan.OfFirstVersion(chains, neighbours));
            },
            [ChainKernel.FirstName] = (input, _) => new ChainKernel(SamplingPlan.OfFirstVersion(Packing.Unpack<ChainPlan>(input), 0)),
            [ClimbKernel.Name] = (input, _) => new ClimbKernel(Packing.Unpack<SamplingPlan>(input)),
            [CandidateKernel.Name] = (input, _) => new CandidateKernel(Packing.Unpack<SamplingPlan>(input)),
            [LatentChainKernel.Name] = (input, _) => new LatentChainKernel(Packing.Unpack<LatentPlan>(input)),
            [ForecastKernel.Name] = (input, _) => new ForecastKernel(Packing.Unpack<ForecastPlan>(input)),
            [ProbeKernel.Name] = (input, storage) => new ProbeKernel(Packing.Unpack<ProbePlan[]>(input), storage),
            [PosteriorPredictor.Name] = MapKernels.Of<PosteriorStack>((model, _) => new PosteriorPredictor(model)),
            [LeaveOneOutKernel.Name] = (input, _) => new LeaveOneOutKernel(Packing.Unpack<PosteriorData>(input)),
            [HeldOutKernel.Name] = (input, _) => new HeldOutKernel(Packing.Unpack<PosteriorData>(input)),
            [SplineKernel.Name] = (input, storage) => new SplineKernel(input, storage),
            [SplinePredictor.Name] = MapKernels.Of<SplineLayers>((model, storage) => new SplinePredictor(model, storage)),
        };
}
