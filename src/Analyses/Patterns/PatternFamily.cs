using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Csr;
using ActorGeo.Analyses.Patterns.Envelopes;
using ActorGeo.Analyses.Patterns.Intensities;
using ActorGeo.Analyses.Patterns.Models;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Analyses.Patterns.Times;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Patterns;

internal sealed class PatternFamily : IJobFamily
{
    public IJobKind? Open(JobInputs inputs) =>
        inputs.Document.Spec switch
        {
            CsrSpec spec => new CsrAnalysis(inputs, spec),
            EnvelopeSpec { Data.Time: not null } spec => new SpaceTimeAnalysis(new SpaceTimeJob(inputs, spec)),
            EnvelopeSpec spec => new EnvelopeAnalysis(new EnvelopeJob(inputs, spec)),
            IntensitySpec spec => new IntensityAnalysis(inputs, spec),
            PatternSpec spec => new SimulationAnalysis(inputs, spec),
            PpmSpec { Field: not true } spec => new ModelAnalysis(new ModelJob(inputs, spec)),
            _ => null,
        };

    public Dictionary<string, KernelOpener> Kernels =>
        new()
        {
            [CsrKernel.Name] = (input, _) => new CsrKernel(Packing.Unpack<CsrPlan>(input)),
            [EnvelopeKernel.Name] = (input, _) => new EnvelopeKernel(Packing.Unpack<EnvelopePlan>(input)),
            [SpaceTimeKernel.Name] = (input, _) => new SpaceTimeKernel(Packing.Unpack<SpaceTimePlan>(input)),
            [BandwidthKernel.Name] = (input, _) => new BandwidthKernel(Packing.Unpack<BandwidthPlan>(input)),
            [IntensityKernel.Name] = (input, storage) => new IntensityKernel(Packing.Unpack<IntensityPlan>(input), storage),
            [RateKernel.Name] = (input, _) => new RateKernel(Packing.Unpack<IntensityPlan>(input)),
            [IntensityPredictor.Name] = MapKernels.Of<StoredIntensities>((model, storage) => new IntensityPredictor(model, storage)),
            [ModelPredictor.Name] = MapKernels.Of<FittedModels>((models, _) => new ModelPredictor(models)),
            [SimulationKernel.Name] = (input, _) => new SimulationKernel(Packing.Unpack<SimulationPlan>(input)),
            [FitKernel.Name] = (input, _) => new FitKernel(Packing.Unpack<FitPlan>(input)),
            [BootstrapKernel.Name] = (input, _) => new BootstrapKernel(Packing.Unpack<BootstrapPlan>(input)),
        };
}
