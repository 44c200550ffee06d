using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses;

/// <summary>What a job kind supplies, once its constructor has validated the job. <see cref="RecordedAnalysis"/> adds the rest.</summary>
internal interface IJobKind
{
    /// <summary>The job with its defaults filled in.</summary>
    JobSpec Resolved { get; }

    /// <inheritdoc cref="IAnalysis.Description"/>
    IReadOnlyList<string> Description { get; }

    Cost Cost { get; }

    /// <inheritdoc cref="IAnalysis.Run"/>
    IEnumerable<Stage> Run(ResultFolder results);
}
