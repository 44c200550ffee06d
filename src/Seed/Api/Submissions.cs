using System.Diagnostics;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Clustering;
using ActorGeo.Engine.Storage;
using ActorGeo.Engine.Workers;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;

namespace ActorGeo.Seed.Api;

/// <summary>Takes in jobs: gathers their files, validates them against the limits, and stores them before answering.</summary>
internal sealed class Submissions(
    SeedSettings settings,
    JobStore store,
    OpenedCatalog catalog,
    IRequiredActor<JobShards> coordinators,
    IHostApplicationLifetime host
) : IDisposable
{
    /// <summary>Each further one needs another job to be deleted at just the wrong moment.</summary>
    private const int MostAttempts = 3;

    /// <summary>A job whose coordinator has not come for it by then has one on another seed.</summary>
    private static readonly TimeSpan Handover = TimeSpan.FromSeconds(30);

    private readonly UploadSlots _uploads = new(host.ApplicationStopping);

    /// <summary>One thread admits jobs, which keeps parsing off the request threads, and the queue within its limit.</summary>
    private readonly ComputePool _admission = new(1, "admission");

    private readonly SubmissionReader _reader = new(settings.Limits, store.Inputs);

    public async Task<IResult> SubmitForm(HttpRequest request, CancellationToken cancellation)
    {
        using Activity? span = StartSpan(request);
        RequireSpace(request.ContentLength ?? 0);
        JobPackage package = Package(await _uploads.InTurn(request, () => _reader.ReadForm(request, cancellation)));
        (JobStatus status, bool isNew) = await Queue(package, span?.Id, cancellation);
        return isNew ? Results.Created($"/{ApiJson.Root}/jobs/{status.Id}", status) : Results.Ok(status);
    }

    public async Task<Receipt> SubmitPieced(HttpRequest request, CancellationToken cancellation)
    {
        Submission submission = await _uploads.InTurn(request, () => _reader.ReadJson(request, cancellation));
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return await AwaitOrQueue(submission, request, cancellation);
            }
            catch (Exception fault) when (attempt < MostAttempts && fault.IsCausedBy<KeyNotFoundException>())
            {
                // The last job that read a piece was deleted after the piece was found. The next attempt asks for it.
            }
        }
    }

    /// <summary>Only a piece that a submission within the limits has announced is taken, so that the limits cannot be got round.</summary>
    public async Task<IResult> TakePiece(string hash, HttpRequest request, CancellationToken cancellation)
    {
        int size = (ContentAddress.IsValid(hash) ? store.Inputs.AnnouncedSize(hash) : null)
            ?? throw new Refusal(404, "No submission awaits that piece. Submit the job first, and send the pieces that the answer lists.");
        bool isStored = request.ContentLength == size
            && await _uploads.InTurn(request, () => store.Inputs.TryReceive(hash, request.BodyOfAtMost(size), size, cancellation));
        return isStored
            ? Results.NoContent()
            : throw new Refusal(400, $"That is not piece {hash}. Send its {size:N0} bytes as the body, with their Content-Length.");
    }

    public void Dispose() => _admission.Dispose();

    private static Activity? StartSpan(HttpRequest request) =>
        Telemetry.StartSpan("submit", request.Headers.TraceParent is [string parent] ? parent : null);

    private async Task<Receipt> AwaitOrQueue(Submission submission, HttpRequest request, CancellationToken cancellation)
    {
        JobPackage package = Package(submission);
        if (store.WouldQueue(package.Id))
        {
            RequireRoomInQueue();
            BlobRange[] pieces = [.. submission.Files.SelectMany(file => file.Ranges()).Distinct()];
            if (store.Inputs.Await(pieces) is { Count: > 0 } missing)
            {
                RequireSpace(pieces.IntersectBy(missing, piece => piece.Hash).Sum(piece => (long)piece.Length));
                return new(null, missing);
            }
        }

        using Activity? span = StartSpan(request);
        return new((await Queue(package, span?.Id, cancellation)).Status, []);
    }

    private JobPackage Package(Submission submission) => store.Inputs.Reader.Package(submission.Name, submission.Text, submission.Files);

    private async Task<(JobStatus Status, bool IsNew)> Queue(JobPackage package, string? trace, CancellationToken cancellation)
    {
        bool isNew = await _admission.Run("", () => Admit(package, trace));
        JobStatus status = store.Find(package.Id) ?? throw new Refusal(409, "The job was deleted as it was submitted. Submit it again.");
        if (status.IsActive)
        {
            (await coordinators.GetAsync(cancellation)).Tell(new EnsureJob(status.Id));
        }

        return (status, isNew);
    }

    /// <summary>False when the job is known already, and so needs no place in the queue.</summary>
    private bool Admit(JobPackage package, string? trace)
    {
        string job = package.Id;
        if (!store.WouldQueue(job))
        {
            return false;
        }

        RequireRoomInQueue();
        IAnalysis analysis = catalog.Open(package);
        RequireAffordable(analysis.Cost);

        // The coordinator may start as soon as the job is stored, so the opened job must be waiting by then.
        catalog.Keep(package, analysis);
        _ = ForgetLater(job);
        return store.Submit(package, trace, new Outlook(0, Math.Round(analysis.Cost.CpuSeconds, 1)));
    }

    private async Task ForgetLater(string job)
    {
        await Task.Delay(Handover);
        catalog.Forget(job);
    }

    /// <summary>An upload that cannot fit would fill the store on its way, and stop every other job.</summary>
    private void RequireSpace(long bytes)
    {
        if (store.Space.IsFull)
        {
            throw new Refusal(507, StoreSpace.Message);
        }

        long free = store.Blobs is FolderBlobStore folder ? new DriveInfo(folder.Root).AvailableFreeSpace : long.MaxValue;
        if (bytes > free - StoreSpace.LeastBytes)
        {
            throw new Refusal(
                507,
                $"The job's files need {bytes / 1e6:N0} MB, and the cluster's store has {free / 1e6:N0} MB free. Delete old jobs, or enlarge it."
            );
        }
    }

    private void RequireRoomInQueue()
    {
        RequireSpace(0);
        int most = settings.Limits.Queue;
        if (store.ActiveJobs().Count >= most)
        {
            throw new Refusal(429, $"The queue is full, with {most} jobs. Try again later, cancel one, or raise --max-queue.");
        }
    }

    private void RequireAffordable(Cost cost)
    {
        double hours = cost.CpuSeconds / 3600;
        if (hours > settings.Limits.JobHours)
        {
            throw new Refusal(
                413,
                $"The job needs about {hours:G3} hours of CPU, and this cluster's limit is {settings.Limits.JobHours}. "
                    + "Make it smaller, or raise --max-job-hours."
            );
        }

        long memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (cost.SharedBytes > memory)
        {
            throw new Refusal(
                413,
                $"The job needs about {cost.SharedBytes / 1e6:N0} MB on the seed, which has {memory / 1e6:N0} MB. "
                    + "Make it smaller, or give the seed more."
            );
        }
    }
}
