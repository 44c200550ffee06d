using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Coordination;

/// <summary>Hears how one run of a job goes, on the coordinator's own thread, where it may block.</summary>
/// <remarks>It may throw <see cref="OperationCanceledException"/> to say that the job is no longer wanted.</remarks>
internal interface IJobObserver : IDisposable
{
    /// <summary>Returns the folder to write the results in.</summary>
    string Starting();

    void Progressed(JobProgress progress);

    /// <param name="assembled">The results that are in the job's blobs, and not in the folder.</param>
    void Finished(IReadOnlyList<AssembledFile> assembled, IReadOnlyList<string> warnings);

    void Failed(Exception fault);
}

/// <summary>A job could not be finished, through no fault of its input.</summary>
internal sealed class JobFailedException(string message) : Exception(message);
