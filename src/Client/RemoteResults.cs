using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

internal static class RemoteResults
{
    /// <summary>Puts the results of a job that is done into a folder, all of them or none.</summary>
    public static async Task<JobStatus> Fetch(
        ClusterClient client,
        string id,
        string path,
        Action<JobProgress>? progressed,
        CancellationToken cancellation
    )
    {
        JobStatus job = await client.Status(id, cancellation);
        if (job.State != JobState.Done)
        {
            throw new ClusterException(
                $"There are no results to fetch: the state of job {id} is '{job.State.Name()}'. {job.Error ?? job.Outlook?.Waiting}".TrimEnd()
            );
        }

        using var folder = new OutputFolder(path);
        await new ResultDownload(client, job.Id, progressed).Into(folder.Staging, folder.Prepare, cancellation);
        folder.Publish();
        return job;
    }
}
