using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Hosting;
using ActorGeo.Engine.Storage;
using ActorGeo.Seed.Api;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;
using Endpoint = ActorGeo.Engine.Hosting.Endpoint;

namespace ActorGeo.Seed;

/// <summary>Serves the store's blobs to nodes, on a port of its own and under the same mutual TLS as remoting.</summary>
/// <remarks>Blobs stay out of remoting, where a large frame would be dropped, and many would delay the heartbeats.</remarks>
internal sealed class BlobPort(SeedSettings settings, IBlobStore store)
{
    /// <summary>Neither database takes a value of more than about 1 GB.</summary>
    private const long MaxBlobBytes = 900_000_000;

    private ListenOptions? _listener;

    public string Url =>
        $"{(settings.Member.Tls is null ? "http" : "https")}://{settings.Member.Address with { Port = _listener?.IPEndPoint?.Port ?? 0 }}";

    public void Listen(KestrelServerOptions kestrel) =>
        kestrel.Listen(Endpoint.Resolve(settings.Member.Bind), settings.BlobPort, listener =>
        {
            _listener = listener;
            listener.Use(next =>
                connection =>
                {
                    connection.Items[this] = true;
                    return next(connection);
                }
            );
            if (settings.Member.Tls is MutualTls tls)
            {
                listener.UseHttps(tls.Certificate, https =>
                {
                    https.ClientCertificateMode = ClientCertificateMode.RequireCertificate;
                    https.ClientCertificateValidation = (peer, _, _) => tls.Trusts(peer);
                });
            }
        });

    public bool Serves(HttpContext context) => context.Features.Get<IConnectionItemsFeature>()?.Items.ContainsKey(this) == true;

    public async Task Handle(HttpContext context)
    {
        switch (context.Request.Method, context.Request.Path.Value?.Split('/'))
        {
            case ("GET", ["", "blobs", string job, string hash]):
                await context.Response.Body.WriteAsync(store.GetBlob(job, hash), context.RequestAborted);
                break;
            case ("PUT", ["", "blobs", string job, string hash]) when context.Request.ContentLength is <= MaxBlobBytes and long length:
                context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MaxBlobBytes;
                byte[] content = new byte[length];
                await context.Request.Body.ReadExactlyAsync(content, context.RequestAborted);
                store.PutBlob(
                    job,
                    hash,
                    ContentAddress.Of(content) == hash ? content : throw new Refusal(400, "The content does not match its address.")
                );
                break;
            default:
                throw new Refusal(400, $"This port takes only blobs, of at most {MaxBlobBytes:N0} bytes.");
        }
    }
}
