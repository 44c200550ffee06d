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
            ModelledSpec spec => new ModelledAnalysis(inputs, spec),
            _ => null,
        };

    public Dictionary<string, KernelOpener> Kernels =>
        new()
        {
            [ScreeningKernel.Name] = (input, _) => new ScreeningKernel(input),
            [PairKernel.Name] = (input, _) => new PairKernel(input),
            [LeastSquaresKernel.Name] = (input, _) => new LeastSquaresKernel(input),
            [TermsKernel.Name] = (input, _) => new TermsKernel(input),
            [LikelihoodKernel.Name] = (input, _) => new LikelihoodKernel(input),
            [KrigingKernel.Name] = (input, _) => new KrigingKernel(input),
            [SimulationKernel.Name] = (input, storage) => new SimulationKernel(input, storage),
            [KrigingPredictor.Name] = MapKernels.Of<KrigingModel>((model, _) => new KrigingPredictor(model)),
            [RealisationPredictor.Name] = MapKernels.Of<StoredRealisations>((model, storage) => new RealisationPredictor(model, storage)),
        };
}
