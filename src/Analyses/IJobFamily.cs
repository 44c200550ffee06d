using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses;

/// <summary>Where related job kinds and their kernels are registered.</summary>
internal interface IJobFamily
{
    /// <summary>By name.</summary>
    Dictionary<string, KernelOpener> Kernels { get; }

    /// <summary>Null for a job of another family.</summary>
    IJobKind? Open(JobInputs inputs);
}
