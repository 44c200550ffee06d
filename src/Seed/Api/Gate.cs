using System.Security.Cryptography;
using System.Text;
using ActorGeo.Seed.Dashboard;
using Microsoft.AspNetCore.Http;
using Endpoint = ActorGeo.Engine.Hosting.Endpoint;

namespace ActorGeo.Seed.Api;

/// <summary>Decides who may use the API. Only the probes and the dashboard's own files, which hold no data, are open to all.</summary>
internal sealed class Gate(SeedSettings settings)
{
    public Task Check(HttpContext context, RequestDelegate next)
    {
        HttpRequest request = context.Request;
        context.Response.Headers.XContentTypeOptions = "nosniff";
        if (request.Path.Value is "/healthz" or "/readyz" || DashboardFiles.Has(request.Path))
        {
            return next(context);
        }

        if (settings.Token is not null)
        {
            if (Tickets.Admits(request, settings.Token, DateTimeOffset.UtcNow))
            {
                return next(context);
            }

            if (
                request.Headers.Authorization.ToString().Split(' ', 2) is not [string scheme, string token]
                || !scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
                || !CryptographicOperations.FixedTimeEquals(Hash(token), Hash(settings.Token))
            )
            {
                context.Response.Headers.WWWAuthenticate = "Bearer";
                throw request.Headers.Authorization.Count == 0
                    ? new Refusal(401, "The cluster needs its token. Set ACTORGEO_TOKEN, or send it as a bearer token.")
                    : new Refusal(401, "The cluster refused that token. Check that ACTORGEO_TOKEN is the seed's.");
            }
        }
        else if (IsFromAnotherSite(request))
        {
            throw new Refusal(403, "Without a token, the API serves only its own dashboard, and programs that call it by a loopback name.");
        }

        return next(context);
    }

    private static byte[] Hash(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    /// <summary>Any web page that the user opens can call loopback, directly or through a name of its own that it points there.</summary>
    private bool IsFromAnotherSite(HttpRequest request) =>
        (request.Headers.Origin is [string origin] && origin != $"{request.Scheme}://{request.Host}")
        || (!settings.Member.Insecure && !Endpoint.IsLoopback(request.Host.Host));
}
