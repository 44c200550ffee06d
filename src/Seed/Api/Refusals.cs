using System.Data.Common;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Engine.Storage;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace ActorGeo.Seed.Api;

/// <summary>A request that is turned down, with its HTTP status and a message for the user.</summary>
internal sealed class Refusal(int status, string message) : Exception(message)
{
    public int Status => status;
}

internal sealed class Refusals(StoreSpace space)
{
    /// <summary>Middleware that answers the expected exceptions with a <see cref="Problem"/>.</summary>
    public async Task Translate(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception fault) when (!context.Response.HasStarted && Explain(fault) is { } problem)
        {
            // A download sets these before it reads its first blob.
            context.Response.ContentLength = null;
            context.Response.Headers.ETag = default;
            context.Response.Headers.RetryAfter = problem.Detail == StoreSpace.Message ? "15" : default;
            context.Response.StatusCode = problem.Status;
            await context.Response.WriteAsJsonAsync(problem, ApiJson.Options, "application/problem+json");
        }
    }

    private Problem? Explain(Exception fault) =>
        fault switch
        {
            _ when space.Note(fault) => new(StatusCodes.Status507InsufficientStorage, StoreSpace.Message),
            Refusal refusal => new(refusal.Status, refusal.Message),
            InputException => new(StatusCodes.Status422UnprocessableEntity, fault.Message),
            BadHttpRequestException bad => new(bad.StatusCode, fault.Message),
            KeyNotFoundException => new(StatusCodes.Status404NotFound, fault.Message),
            DbException => new(StatusCodes.Status503ServiceUnavailable, "The job store does not answer. Try again shortly."),
            ConnectionResetException => null,
            IOException or UnauthorizedAccessException => new(
                StatusCodes.Status507InsufficientStorage,
                $"The seed cannot use its blob store: {fault.Message}"
            ),
            _ => null,
        };
}

internal static class Bodies
{
    /// <summary>A request's body, which is refused as soon as it passes a length.</summary>
    public static Stream BodyOfAtMost(this HttpRequest request, long length)
    {
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = length;
        return request.Body;
    }
}
