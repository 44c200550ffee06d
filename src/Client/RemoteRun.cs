using System.Diagnostics;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>Submits a job, follows it and downloads its results, riding out the times when no seed answers.</summary>
/// <param name="notify">Takes a line for the user about a wait.</param>
internal sealed class RemoteRun(ClusterClient client, Action<string> notify)
{
    /// <summary>A cluster that has never answered is more likely a mistyped address than a seed that is restarting.</summary>
    private static readonly TimeSpan FirstPatience = TimeSpan.FromSeconds(10),
        LaterPatience = TimeSpan.FromMinutes(10);

    private TimeSpan _patience = FirstPatience;
    private long? _lostAt;
    private string? _waiting;

    public async Task<JobStatus> Submit(JobPackage package, CancellationToken cancellation, Action<JobProgress>? progressed = null)
    {
        var upload = new JobUpload(client, package, Moving(progressed));
        JobStatus status = await Persist(() => upload.Send(cancellation), cancellation);
        _patience = LaterPatience;
        return status;
    }

    /// <summary>Waits for a job that the cluster knows to end, in whatever state.</summary>
    public async Task<JobStatus> Follow(JobStatus job, Action<JobStatus> changed, CancellationToken cancellation)
    {
        _patience = LaterPatience;
        while (job.IsActive)
        {
            await Persist(
                async () =>
                {
                    await foreach (JobStatus status in client.Events(job.Id, cancellation))
                    {
                        (job, _lostAt) = (status, null);
                        Explain(status.Outlook?.Waiting);
                        changed(status);
                    }

                    return job.IsActive ? throw new ClusterException("The seed has stopped.", mayPass: true) : job;
                },
                cancellation
            );
        }

        return job;
    }

    /// <param name="prepare">Gets the list of the results before any is downloaded.</param>
    /// <returns>The job's warnings. Its results are then in the folder.</returns>
    public async Task<IReadOnlyList<string>> Finish(
        JobStatus job,
        string folder,
        Action<JobProgress> progressed,
        CancellationToken cancellation,
        Action<IReadOnlyList<ResultFile>>? prepare = null
    )
    {
        void Changed(JobStatus status)
        {
            if (status.Progress is not null)
            {
                progressed(status.Progress);
            }
        }

        job = await Follow(job, Changed, cancellation);
        return job.State != JobState.Done
            ? throw new ClusterException(job.Error is null ? $"Job {job.Id} was cancelled." : $"Job {job.Id} failed. {job.Error}")
            : await Persist(
                async () =>
                {
                    await new ResultDownload(client, job.Id, Moving(progressed)).Into(folder, prepare, cancellation);
                    return job.Warnings;
                },
                cancellation
            );
    }

    private void Explain(string? waiting)
    {
        if (waiting is not null && waiting != _waiting)
        {
            notify(waiting);
        }

        _waiting = waiting;
    }

    /// <summary>A transfer that moves shows that the cluster is there, so each outage during it gets the whole wait.</summary>
    private Action<JobProgress> Moving(Action<JobProgress>? progressed) =>
        progress =>
        {
            if (progress.Done > progress.Resumed)
            {
                _patience = LaterPatience;
                _lostAt = null;
            }

            progressed?.Invoke(progress);
        };

    private async Task<T> Persist<T>(Func<Task<T>> call, CancellationToken cancellation)
    {
        for (_lostAt = null; ; await Task.Delay(TimeSpan.FromMilliseconds(500), cancellation))
        {
            try
            {
                return await call();
            }
            catch (ClusterException fault) when (fault.MayPass && (_lostAt is null || Stopwatch.GetElapsedTime(_lostAt.Value) < _patience))
            {
                if (_lostAt is null)
                {
                    _lostAt = Stopwatch.GetTimestamp();
                    notify("The cluster does not answer. Trying again.");
                }
            }
        }
    }
}
