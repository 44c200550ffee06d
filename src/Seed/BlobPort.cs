using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Hosting;
using ActorGeo.Seed.Api;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Endpoint = ActorGeo.Engine.Hosting.Endpoint;

namespace ActorGeo.Seed;

/// <summary>Serves blobs to the nodes that cannot reach them directly, on a port of its own and under remoting's mutual TLS.</summary>
/// <remarks>Blobs stay out of remoting, where a large frame would be dropped, and many would delay the heartbeats.</remarks>
internal sealed class BlobPort(SeedSettings settings, IBlobHome store)
{
    /// <summary>PostgreSQL takes no value of more than about 1 GB.</summary>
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
                listener.UseHttps(tls.ServerOptions());
            }
        });

    public bool Serves(HttpContext context) => context.Features.Get<IConnectionItemsFeature>()?.Items.ContainsKey(this) == true;

    public async Task Handle(HttpContext context)
    {
        switch (context.Request.Method, context.Request.Path.Value?.Split('/'))
        {
            case ("GET", ["", "blobs", string owner, string hash]):
                await Send(context, owner, hash);
                break;
            case ("PUT", ["", "blobs", string job, string hash])
                when BlobNames.IsJob(job)
                    && ContentAddress.IsValid(hash)
                    && context.Request.ContentLength is <= MaxBlobBytes and long length:
                if (!await store.TryReceive(job, hash, context.Request.BodyOfAtMost(length), (int)length, context.RequestAborted))
                {
                    throw new Refusal(400, "The content does not match its address.");
                }

                break;
            default:
                throw new Refusal(400, $"This port takes only blobs, of at most {MaxBlobBytes:N0} bytes.");
        }
    }

    private async Task Send(HttpContext context, string owner, string hash)
    {
        HttpResponse response = context.Response;
        _ = BlobNames.Key(owner, hash);
        switch (context.Request.GetTypedHeaders().Range?.Ranges.ToArray())
        {
            case null:
                await response.Body.WriteAsync(store.Get(owner, hash), context.RequestAborted);
                break;
            case [{ From: long first, To: long last and < MaxBlobBytes }]:
                var range = new BlobRange(hash, first, (int)(last - first + 1));
                response.StatusCode = StatusCodes.Status206PartialContent;
                response.Headers.ContentRange = $"bytes {first}-{last}/*";
                response.ContentLength = range.Length;
                await store.Joiner(owner).Copy([range], 0, range.Length, response.Body.WriteAsync, context.RequestAborted);
                break;
            default:
                throw new Refusal(400, "Ask for one range, with both of its ends.");
        }
    }
}
