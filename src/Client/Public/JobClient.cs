using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;

namespace ActorGeo.Client;

/// <summary>Submits job files to an ActorGeo cluster, follows them and fetches their results. Threads may share it.</summary>
/// <remarks>Every method throws <see cref="JobClientException"/> when the cluster refuses or cannot be reached.</remarks>
public sealed class JobClient : IDisposable
{
    private readonly ClusterClient _cluster;

    /// <summary>Makes a client. It connects at its first call, and for HTTPS trusts the system's authorities.</summary>
    /// <param name="cluster">A seed's API, such as <c>http://127.0.0.1:7380</c>.</param>
    /// <param name="token">The seed's <c>ACTORGEO_TOKEN</c>, if it has one.</param>
    /// <exception cref="ArgumentException">The address is not an HTTP or HTTPS URL.</exception>
    public JobClient(Uri cluster, string? token = null)
    {
        ArgumentNullException.ThrowIfNull(cluster);
        _cluster = ClusterClient.IsAddress(cluster)
            ? new(cluster, token)
            : throw new ArgumentException("Write it as http://HOST:PORT or https://HOST:PORT.", nameof(cluster));
    }

    /// <summary>Sends a job file and the files that it names. A job that the cluster has done already is not run again.</summary>
    /// <param name="jobPath">The YAML or JSON job file.</param>
    /// <param name="cancellationToken">Stops the upload.</param>
    public Task<JobInfo> SubmitAsync(string jobPath, CancellationToken cancellationToken = default) =>
        Call(() => _cluster.Submit(JobPacker.Pack(jobPath, inPieces: true, null, cancellationToken), cancellationToken));

    /// <summary>Asks where a job stands.</summary>
    /// <param name="id">Its <see cref="JobInfo.Id"/>.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    public Task<JobInfo> GetAsync(string id, CancellationToken cancellationToken = default) =>
        Call(() => _cluster.Status(id, cancellationToken));

    /// <summary>Waits until a job is done, failed or cancelled. It rides out a seed that is away for up to ten minutes.</summary>
    /// <param name="id">Its <see cref="JobInfo.Id"/>.</param>
    /// <param name="progress">Is told of each change until the job ends.</param>
    /// <param name="cancellationToken">Stops the wait, not the job.</param>
    public Task<JobInfo> FollowAsync(string id, IProgress<JobInfo>? progress = null, CancellationToken cancellationToken = default) =>
        Call(async () =>
            await new RemoteRun(_cluster, _ => { }).Follow(
                await _cluster.Status(id, cancellationToken),
                status => progress?.Report(new(status)),
                cancellationToken
            )
        );

    /// <summary>Downloads the results of a job that is done. They move into the folder only once all have arrived whole.</summary>
    /// <param name="id">Its <see cref="JobInfo.Id"/>.</param>
    /// <param name="folder">It is made if need be. The results of an earlier run in it are replaced, and no other file is.</param>
    /// <param name="cancellationToken">Stops the download.</param>
    /// <exception cref="IOException">A result cannot be written.</exception>
    public Task<JobInfo> FetchAsync(string id, string folder, CancellationToken cancellationToken = default) =>
        Call(() => RemoteResults.Fetch(_cluster, id, folder, null, cancellationToken));

    /// <summary>Cancels a job. Its finished steps are kept, for when it is submitted again.</summary>
    /// <param name="id">Its <see cref="JobInfo.Id"/>.</param>
    /// <param name="cancellationToken">Stops the call.</param>
    public Task<JobInfo> CancelAsync(string id, CancellationToken cancellationToken = default) =>
        Call(() => _cluster.Cancel(id, cancellationToken));

    /// <summary>Closes the connections. Jobs go on.</summary>
    public void Dispose() => _cluster.Dispose();

    private static async Task<JobInfo> Call(Func<Task<JobStatus>> call)
    {
        try
        {
            // The work starts on the pool, so that it neither reads files on a user interface's thread nor returns to it.
            return new(await Task.Run(call).ConfigureAwait(false));
        }
        catch (Exception fault) when (fault is InputException or ClusterException)
        {
            throw new JobClientException(fault, fault is InputException);
        }
    }
}
