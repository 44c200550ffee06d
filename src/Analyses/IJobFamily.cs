using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses;

/// <summary>Where related job kinds and their kernels are registered. Each method gives null for what belongs to another family.</summary>
internal interface IJobFamily
{
    IJobKind? Open(JobInputs inputs);

    IKernel? OpenKernel(string name, byte[] stageInput, IJobStorage storage);
}
