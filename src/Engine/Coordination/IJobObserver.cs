using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Coordination;

/// <summary>Hears how one run of a job goes, on the coordinator's own thread, where it may block.</summary>
/// <remarks>It may throw <see cref="OperationCanceledException"/> to say that the job is no longer wanted.</remarks>
internal interface IJobObserver : IDisposable
{
    /// <summary>Of the job's stored steps, the latest last. It is known once the run is <see cref="Starting"/>.</summary>
    IReadOnlyList<string> InstructionSets => [];

    /// <summary>Returns the folder to write the results in.</summary>
    string Starting();

    void Opened(Cost cost) { }

    /// <summary>Is called before the step is stored.</summary>
    void StepDone(StepDone done) { }

    void StepFailed(StepFailed failed) { }

    /// <param name="reason">Null when the job moves again.</param>
    void Waiting(string? reason) { }

    void Progressed(JobProgress progress);

    /// <summary>Is called every few seconds, for an observer that holds some of its news back.</summary>
    void Flush() { }

    void Finished(JobOutcome outcome);

    void Failed(Exception fault);
}

/// <summary>A job could not be finished, through no fault of its input.</summary>
internal sealed class JobFailedException(string message) : Exception(message);
