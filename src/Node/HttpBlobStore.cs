using System.Buffers;
using System.Net;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;

namespace ActorGeo.Node;

/// <summary>The blob store, through a seed's blob port.</summary>
internal sealed class HttpBlobStore(HttpClient http, string url) : IBlobStore
{
    public void Put(string owner, string hash, ReadOnlyMemory<byte> content) =>
        Send(new(HttpMethod.Put, Address(owner, hash)) { Content = new ReadOnlyMemoryContent(content) }, owner, hash, Stream.Null);

    public byte[] Get(string owner, string hash)
    {
        using var body = new MemoryStream();
        Send(new(HttpMethod.Get, Address(owner, hash)), owner, hash, body);
        byte[] content = body.ToArray();
        return ContentAddress.Of(content) == hash ? content : throw BlobNames.Lost(owner, hash);
    }

    public void Read(string owner, string hash, long offset, Span<byte> buffer)
    {
        var request = new HttpRequestMessage(HttpMethod.Get, Address(owner, hash));
        request.Headers.Range = new(offset, offset + buffer.Length - 1);
        byte[] rented = ArrayPool<byte>.Shared.Rent(buffer.Length);
        using var body = new MemoryStream(rented, 0, buffer.Length);
        Send(request, owner, hash, body);
        if (body.Position != buffer.Length)
        {
            throw BlobNames.Lost(owner, hash);
        }

        rented.AsSpan(0, buffer.Length).CopyTo(buffer);
        ArrayPool<byte>.Shared.Return(rented);
    }

    public override string ToString() => $"the seed at {url}";

    private string Address(string owner, string hash) => $"{url}/blobs/{BlobNames.Key(owner, hash)}";

    private void Send(HttpRequestMessage request, string owner, string hash, Stream body)
    {
        // The client's own limit ends with the headers, and a body can stall too.
        using var limit = new CancellationTokenSource(http.Timeout);
        try
        {
            using HttpResponseMessage response = http.Send(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);
            if (response.StatusCode == HttpStatusCode.NotFound)
            {
                throw BlobNames.Lost(owner, hash);
            }

            if (response is { StatusCode: HttpStatusCode.InsufficientStorage, Headers.RetryAfter: not null })
            {
                throw new StoreFullException("The seed has no room for a blob.");
            }

            if ((int)response.StatusCode is (>= 400 and < 500) or (int)HttpStatusCode.InsufficientStorage)
            {
                throw new InvalidOperationException($"The seed refused blob {hash}: {response.ReasonPhrase}.");
            }

            // Only the asynchronous copy heeds the limit.
            response.EnsureSuccessStatusCode().Content.CopyToAsync(body, limit.Token).GetAwaiter().GetResult();
        }
        catch (Exception fault)
            when (fault is HttpRequestException or OperationCanceledException or (IOException and not StoreFullException))
        {
            throw new BlobsAwayException($"The seed at {url} did not answer: {fault.Message}", fault);
        }
        finally
        {
            request.Dispose();
        }
    }
}
