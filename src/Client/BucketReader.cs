using System.Net;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>
/// Reads results from the cluster's bucket, by links that its seed has signed, so that their bytes do not pass through it.
/// </summary>
/// <remarks>It has a connection of its own, so the cluster's token never goes to the bucket.</remarks>
internal sealed class BucketReader(ResultLinks links) : IDisposable
{
    /// <summary>A bucket that only the cluster can reach must not hold up the download through the seed for long.</summary>
    private static readonly TimeSpan ConnectLimit = TimeSpan.FromSeconds(3);

    private static readonly TimeSpan ReadLimit = TimeSpan.FromMinutes(2);

    private readonly HttpClient _http = new(
        new SocketsHttpHandler
        {
            ConnectTimeout = ConnectLimit,
            AllowAutoRedirect = false,
            UseProxy = !links.Blobs.Values.All(link => link.IsLoopback),
        }
    );

    private bool _hasFailed;

    /// <summary>Writes a result from an offset on, as far as the bucket answers. After one failure it is not asked again.</summary>
    public async Task TryCopy(ResultFile result, long offset, ByteWriter write, CancellationToken cancellation)
    {
        if (_hasFailed || !links.Files.TryGetValue(result.Name, out BlobRange[]? parts))
        {
            return;
        }

        try
        {
            await new PartJoiner(Read, PartJoiner.WideWindow).Copy(parts, offset, result.Size - offset, write, cancellation);
        }
        catch (ClusterException)
        {
            _hasFailed = true;
        }
    }

    public void Dispose() => _http.Dispose();

    private async Task Read(string hash, long offset, Memory<byte> buffer, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(ReadLimit);
        using var request = new HttpRequestMessage(HttpMethod.Get, links.Blobs[hash]);
        request.Headers.Range = new(offset, offset + buffer.Length - 1);
        try
        {
            using HttpResponseMessage response = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);
            if (response.StatusCode != HttpStatusCode.PartialContent || response.Content.Headers.ContentLength != buffer.Length)
            {
                throw new ClusterException($"The bucket answered {(int)response.StatusCode}.");
            }

            await (await response.Content.ReadAsStreamAsync(limit.Token)).ReadExactlyAsync(buffer, limit.Token);
        }
        catch (Exception fault)
            when (fault is HttpRequestException or IOException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw new ClusterException("The bucket cannot be reached.", cause: fault);
        }
    }
}
