using System.Data.Common;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace ActorGeo.Seed.Api;

/// <summary>A request that is turned down, with its HTTP status and a message for the user.</summary>
internal sealed class Refusal(int status, string message) : Exception(message)
{
    public int Status => status;
}

internal static class Refusals
{
    /// <summary>Middleware that answers the expected exceptions with a <see cref="Problem"/>.</summary>
    public static async Task Translate(HttpContext context, RequestDelegate next)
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
            context.Response.StatusCode = problem.Status;
            await context.Response.WriteAsJsonAsync(problem, ApiJson.Options, "application/problem+json");
        }
    }

    /// <summary>A request's body, which is refused as soon as it passes a length.</summary>
    public static Stream BodyOfAtMost(this HttpRequest request, long length)
    {
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = length;
        return request.Body;
    }

    private static Problem? Explain(Exception fault) =>
        fault switch
        {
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
