using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Cox;

internal sealed class CoxFamily : IJobFamily
{
    /// <summary>Its units are those of <c>bayes</c>.</summary>
    public Dictionary<string, KernelOpener> Kernels => [];

    public IJobKind? Open(JobInputs inputs) => inputs.Document.Spec is PpmSpec { Field: true } spec ? new CoxAnalysis(inputs, spec) : null;
}
