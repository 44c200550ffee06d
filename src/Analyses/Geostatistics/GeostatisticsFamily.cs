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

    public IKernel? OpenKernel(string name, byte[] stageInput, IJobStorage storage) =>
        name switch
        {
            ScreeningKernel.Name => new ScreeningKernel(stageInput),
            PairKernel.Name => new PairKernel(stageInput),
            LeastSquaresKernel.Name => new LeastSquaresKernel(stageInput),
            TermsKernel.Name => new TermsKernel(stageInput),
            LikelihoodKernel.Name => new LikelihoodKernel(stageInput),
            KrigingKernel.Name => new KrigingKernel(stageInput),
            SimulationKernel.Name => new SimulationKernel(stageInput, storage),
            KrigingPredictor.Name => MapKernels.Of<KrigingModel>(stageInput, storage, model => new KrigingPredictor(model)),
            RealisationPredictor.Name => MapKernels.Of<StoredRealisations>(stageInput, storage, model => new RealisationPredictor(
                model,
                storage
            )),
            _ => null,
        };
}
