using ActorGeo.Analyses.Ensembles;
using ActorGeo.Analyses.Fits;
using ActorGeo.Analyses.Geostatistics.Exploration;
using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Geostatistics.Mapping;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Screening;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Geostatistics;

internal sealed class GeostatisticsFamily : IJobFamily
{
    public IJobKind? Open(JobInputs inputs) =>
        inputs.Document.Spec switch
        {
            ExploreSpec spec => new ExploreAnalysis(inputs, spec),
            ModelledSpec => new FittedAnalysis(inputs, (own, spec, workspace) => new ModelledAnalysis(own, (ModelledSpec)spec, workspace)),
            _ => null,
        };

    public Dictionary<string, KernelOpener> Kernels =>
        new(EnsembleKernels.Of<KrigingEnsemble>(ModelledAnalysis.Family, (models, member) => models.JointAt(member)))
        {
            [ScreeningKernel.Name] = (input, _) => new ScreeningKernel(input),
            [PairKernel.Name] = (input, _) => new PairKernel(input),
            [LeastSquaresKernel.Name] = (input, _) => new LeastSquaresKernel(input),
            [LeastSquaresKernel.WiderName] = (input, _) => new LeastSquaresKernel(input),
            [LikelihoodKernel.WiderName] = (input, _) => new LikelihoodKernel(input),
            [PairKernel.WiderName] = (input, _) => new PairKernel(input),
            [TermsKernel.Name] = (input, _) => new TermsKernel(input),
            [LikelihoodKernel.Name] = (input, _) => new LikelihoodKernel(input),
            [AveragingKernel.Name] = (input, _) => new AveragingKernel(Packing.Unpack<AveragingPlan>(input)),
            [KrigingKernel.Name] = (input, _) => new KrigingKernel(input),
            [SimulationKernel.Name] = (input, storage) => new SimulationKernel(input, storage),
            [KrigingPredictor.Name] = MapKernels.Of<KrigingModel>((model, _) => new KrigingPredictor(model)),
            [RealisationPredictor.Name] = MapKernels.Of<StoredRealisations>((model, storage) => new RealisationPredictor(model, storage)),
        };
}
