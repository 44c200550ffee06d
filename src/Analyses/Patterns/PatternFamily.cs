using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Csr;
using ActorGeo.Analyses.Patterns.Envelopes;
using ActorGeo.Analyses.Patterns.Intensities;
using ActorGeo.Analyses.Patterns.Models;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Patterns;

internal sealed class PatternFamily : IJobFamily
{
    public IJobKind? Open(JobInputs inputs) =>
        inputs.Document.Spec switch
        {
            CsrSpec spec => new CsrAnalysis(inputs, spec),
            EnvelopeSpec spec => new EnvelopeAnalysis(new EnvelopeJob(inputs, spec)),
            IntensitySpec spec => new IntensityAnalysis(inputs, spec),
            PatternSpec spec => new SimulationAnalysis(inputs, spec),
            PpmSpec spec => new ModelAnalysis(new ModelJob(inputs, spec)),
            _ => null,
        };

    public IKernel? OpenKernel(string name, byte[] stageInput, IJobStorage storage) =>
        name switch
        {
            CsrKernel.Name => new CsrKernel(Packing.Unpack<CsrPlan>(stageInput)),
            EnvelopeKernel.Name => new EnvelopeKernel(Packing.Unpack<EnvelopePlan>(stageInput)),
            BandwidthKernel.Name => new BandwidthKernel(Packing.Unpack<BandwidthPlan>(stageInput)),
            IntensityKernel.Name => new IntensityKernel(Packing.Unpack<IntensityPlan>(stageInput), storage),
            IntensityPredictor.Name => MapKernels.Of<StoredIntensities>(stageInput, storage, model => new IntensityPredictor(
                model,
                storage
            )),
            ModelPredictor.Name => MapKernels.Of<FittedModels>(stageInput, storage, models => new ModelPredictor(models)),
            SimulationKernel.Name => new SimulationKernel(Packing.Unpack<SimulationPlan>(stageInput)),
            FitKernel.Name => new FitKernel(Packing.Unpack<FitPlan>(stageInput)),
            BootstrapKernel.Name => new BootstrapKernel(Packing.Unpack<BootstrapPlan>(stageInput)),
            _ => null,
        };
}
