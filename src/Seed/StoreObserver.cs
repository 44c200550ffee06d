using System.Data.Common;
using System.Diagnostics;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Coordination;
using ActorGeo.Engine.Storage;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Seed;

/// <summary>Writes a run's progress and end to the job store, where any seed can read them.</summary>
internal sealed partial class StoreObserver(string job, JobStore store, ILogger logger) : IJobObserver
{
    private static readonly TimeSpan WriteInterval = TimeSpan.FromMilliseconds(500);

    private DirectoryInfo? _scratch;
    private long _written;

    public string Starting()
    {
        Write(null);
        Started(job);
        return (_scratch = Directory.CreateTempSubdirectory("actorgeo-job-")).FullName;
    }

    public void Progressed(JobProgress progress)
    {
        if (progress.Done == progress.Resumed || progress.Done == progress.Total || Stopwatch.GetElapsedTime(_written) > WriteInterval)
        {
            Write(progress);
        }
    }

    public void Finished(IReadOnlyList<AssembledFile> assembled, IReadOnlyList<string> warnings)
    {
        if (store.TryComplete(job, _scratch!.FullName, assembled, warnings))
        {
            Done(job);
        }
    }

    /// <summary>When the store is at fault the job stays active, and so gets a new coordinator once the store is back.</summary>
    public void Failed(Exception fault)
    {
        if (fault is DbException)
        {
            Suspended(job, fault.Message);
        }
        else if (fault is not OperationCanceledException && store.TryEnd(job, JobState.Failed, fault.Message))
        {
            Abandoned(fault is JobFailedException ? null : fault, job, fault.Message);
        }
    }

    public void Dispose() => _scratch?.Delete(recursive: true);

    private void Write(JobProgress? progress) =>
        _written = store.TryProgress(job, progress)
            ? Stopwatch.GetTimestamp()
            : throw new OperationCanceledException("The job is no longer wanted.");

    [LoggerMessage(LogLevel.Information, "Coordinating job {Job}")]
    private partial void Started(string job);

    [LoggerMessage(LogLevel.Information, "Job {Job} is done")]
    private partial void Done(string job);

    [LoggerMessage(LogLevel.Warning, "Job {Job} waits for the store: {Reason}")]
    private partial void Suspended(string job, string reason);

    [LoggerMessage(LogLevel.Error, "Job {Job} failed: {Reason}")]
    private partial void Abandoned(Exception? fault, string job, string reason);
}
