using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Clustering;
using ActorGeo.Engine.Storage;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Hosting;

namespace ActorGeo.Seed.Api;

/// <summary>The routes of the HTTP API. Every answer comes from the store, so any seed can give it.</summary>
internal static class JobApi
{
    public static void Map(IEndpointRouteBuilder app)
    {
        RouteGroupBuilder api = app.MapGroup(ApiJson.Root).WithTags("ActorGeo");
        api.MapPost("jobs", (HttpRequest request, Submissions submissions, CancellationToken cancellation) =>
                submissions.SubmitForm(request, cancellation)
            )
            .WithName(ApiDescription.Submit)
            .WithSummary(
                "Submit a job. The same job and files give the same id, and 200 instead of 201; a failed or cancelled job resumes."
            )
            .Produces<JobStatus>(201)
            .Produces<JobStatus>();
        api.MapPost("submissions", (HttpRequest request, Submissions submissions, CancellationToken cancellation) =>
                submissions.SubmitPieced(request, cancellation)
            )
            .WithName("submitPiecedJob")
            .WithSummary("Submit a job whose files are in pieces. The answer is the job, or the pieces to send before asking again.")
            .Accepts<Submission>(isOptional: true, "application/json");
        api.MapPut("pieces/{hash}", (string hash, HttpRequest request, Submissions submissions, CancellationToken cancellation) =>
                submissions.TakePiece(hash, request, cancellation)
            )
            .WithName("putPiece")
            .WithSummary("Send a piece that a submission lacks, as the body.")
            .Produces(StatusCodes.Status204NoContent);
        api.MapGet("jobs", (JobStore store, int? limit) => store.List(Math.Clamp(limit ?? 200, 1, 10_000)).Select(store.Explain))
            .WithName("listJobs")
            .WithSummary("The active jobs, then the latest others.");
        api.MapDelete("jobs", DeleteOld).WithName("deleteOldJobs").WithSummary("Delete the jobs that ended some days ago or earlier.");
        api.MapGet("jobs/{id}", Find).WithName("getJob").WithSummary("A job's state and progress.");
        api.MapDelete("jobs/{id}", Delete).WithName("deleteJob").WithSummary("Delete a job that has ended, with its files and results.");
        api.MapPost("jobs/{id}/cancel", Cancel).WithName("cancelJob").WithSummary("Cancel a job. Its finished units are kept.");
        api.MapGet("jobs/{id}/history", (string id, JobStore store) => store.Histories.Get(Find(id, store).Id))
            .WithName("getHistory")
            .WithSummary("A job's stages, and its steps by node and time.");
        api.MapGet("jobs/{id}/events", Follow)
            .WithName("followJob")
            .WithSummary("The job's status as server-sent events: at each change and every five seconds, until it ends.");
        api.MapGet("jobs/{id}/results", ListResults).WithName("listResults").WithSummary("The files of a job that is done.");
        api.MapGet("jobs/{id}/results/{**name}", Download)
            .WithName("getResult")
            .WithSummary("One result file, or one range of its bytes.")
            .Produces<Stream>(contentType: "application/octet-stream");
        api.MapGet("jobs/{id}/links", (string id, JobStore store, SeedSettings settings) =>
                settings.RelaysDownloads ? ResultLinks.None : store.Results.Links(Find(id, store).Id)
            )
            .WithName("linkResults")
            .WithSummary("Signed links to the parts of a job's large results, if they are in S3.");
        api.MapPost("jobs/{id}/tickets", (string id, JobStore store, SeedSettings settings) =>
                Tickets.Issue(Find(id, store).Id, settings.Token, DateTimeOffset.UtcNow)
            )
            .WithName("issueTicket")
            .WithSummary("A ticket with which links can download a job's results for ten minutes, without the token.");
        api.MapGet("backlog", (JobStore store) => store.Backlog())
            .WithName("getBacklog")
            .WithSummary("The estimated CPU seconds that all active jobs still need.");
        api.MapGet("members", MemberList.Of).WithName("listMembers").WithSummary("The seeds and nodes.");
    }

    /// <param name="id">The job's id, or the start of it.</param>
    private static JobStatus Find(string id, JobStore store)
    {
        IReadOnlyList<string> ids = id.All(char.IsAsciiHexDigit) ? store.IdsFrom(id.ToLowerInvariant()) : [];
        if (ids.Count > 1)
        {
            throw new Refusal(409, $"Several jobs' ids start with {id}, such as {string.Join(" and ", ids.Take(2))}. Give more digits.");
        }

        return ids.Select(store.Find).SingleOrDefault() is { } job
            ? store.Explain(job)
            : throw new Refusal(404, $"There is no job {id}. List them with: actorgeo jobs");
    }

    private static ServerSentEventsResult<JobStatus> Follow(string id, JobStore store, IHostApplicationLifetime host, HttpContext context)
    {
        // Otherwise nginx holds the events back until it has a buffer's worth.
        context.Response.Headers["X-Accel-Buffering"] = "no";
        var events = JobEvents.Follow(Find(id, store), store, host.ApplicationStopping, context.RequestAborted);
        return TypedResults.ServerSentEvents(events, "status");
    }

    private static JobStatus Cancel(string id, JobStore store, IRequiredActor<JobShards> coordinators)
    {
        id = Find(id, store).Id;
        if (store.TryEnd(id, JobState.Cancelled))
        {
            coordinators.ActorRef.Tell(new StopJob(id));
        }

        return Find(id, store);
    }

    private static Deleted Delete(string id, JobStore store) =>
        store.TryDelete(Find(id, store).Id) ? new Deleted(1) : throw new Refusal(409, $"Job {id} has not ended. Cancel it first.");

    private static Deleted DeleteOld([FromQuery(Name = "older_than_days")] double? days, JobStore store) =>
        days is >= 0 and <= 36_500
            ? new Deleted(store.DeleteOlderThan(TimeSpan.FromDays(days.Value)))
            : throw new Refusal(400, "Give older_than_days, from 0 to 36500.");

    private static IReadOnlyList<ResultFile> ListResults(string id, JobStore store) =>
        Find(id, store) is var job && job.State == JobState.Done
            ? store.Results.List(job.Id)
            : throw new Refusal(409, $"Job {job.Id} has no results: it is {job.State.Name()}.");

    private static async Task Download(string id, string name, JobStore store, HttpResponse response, CancellationToken cancellation)
    {
        id = Find(id, store).Id;
        ResultFile file = ListResults(id, store).FirstOrDefault(result => result.Name == name)
            ?? throw new Refusal(404, $"Job {id} has no result {name}.");
        (long offset, long length) = ChooseRange(file, response);
        response.ContentLength = length;
        response.ContentType = Path.GetExtension(name) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".csv" => "text/csv; charset=utf-8",
            ".json" => "application/json",
            ".svg" => "image/svg+xml",
            _ => "application/octet-stream",
        };

        // Results hold users' text, so they never run as a page of this origin.
        response.Headers.ContentSecurityPolicy = "sandbox";
        await store.Results.Copy(id, name, offset, length, response.Body, cancellation);
    }

    /// <summary>The bytes to send, after RFC 9110. A request for several ranges, or for part of another version, gets them all.</summary>
    private static (long Offset, long Length) ChooseRange(ResultFile file, HttpResponse response)
    {
        HttpRequest request = response.HttpContext.Request;
        string tag = $"\"{file.Sha256}\"";
        response.Headers.ETag = tag;
        response.Headers.AcceptRanges = "bytes";
        bool isSameVersion = request.Headers.IfRange.All(asked => asked == tag);
        if (!isSameVersion || request.GetTypedHeaders().Range is not { Unit.Value: "bytes", Ranges.Count: 1 } header)
        {
            return (0, file.Size);
        }

        // A range without a start counts back from the end.
        var range = header.Ranges.Single();
        long first = range.From ?? Math.Max(0, file.Size - range.To!.Value);
        long last = range is { From: not null, To: long to } ? Math.Min(to, file.Size - 1) : file.Size - 1;
        if (first > last)
        {
            response.Headers.ContentRange = $"bytes */{file.Size}";
            throw new Refusal(416, $"{file.Name} has only {file.Size:N0} bytes.");
        }

        response.StatusCode = StatusCodes.Status206PartialContent;
        response.Headers.ContentRange = $"bytes {first}-{last}/{file.Size}";
        return (first, last - first + 1);
    }
}
