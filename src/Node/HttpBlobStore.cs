using System.Net;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Node;

/// <summary>The job store's blobs, through a seed's blob port. Whatever may pass is thrown as <see cref="HttpRequestException"/>.</summary>
internal sealed class HttpBlobStore(HttpClient http, string url) : IBlobStore
{
    public void PutBlob(string job, string hash, byte[] content) => Send(HttpMethod.Put, job, hash, new ByteArrayContent(content));

    public byte[] GetBlob(string job, string hash)
    {
        byte[] content = Send(HttpMethod.Get, job, hash, null);
        return ContentAddress.Of(content) == hash ? content : throw new InvalidDataException($"Blob {hash} is damaged in the job store.");
    }

    private byte[] Send(HttpMethod method, string job, string hash, HttpContent? content)
    {
        try
        {
            using var request = new HttpRequestMessage(method, $"{url}/blobs/{job}/{hash}") { Content = content };
            using HttpResponseMessage response = http.Send(request);
            if (response.StatusCode is >= HttpStatusCode.BadRequest and < HttpStatusCode.InternalServerError)
            {
                throw new InvalidDataException($"The seed refused blob {hash}: {response.ReasonPhrase}.");
            }

            using var body = new MemoryStream();
            response.EnsureSuccessStatusCode().Content.CopyTo(body, null, CancellationToken.None);
            return body.ToArray();
        }
        catch (Exception fault) when (fault is OperationCanceledException or IOException)
        {
            throw new HttpRequestException($"The seed at {url} did not answer.", fault);
        }
    }
}
