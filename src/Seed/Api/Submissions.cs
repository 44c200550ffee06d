using System.Diagnostics;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine;
using ActorGeo.Engine.Clustering;
using ActorGeo.Engine.Storage;
using ActorGeo.Engine.Workers;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace ActorGeo.Seed.Api;

/// <summary>Takes in jobs: reads the upload, validates it against the limits, and stores it before answering.</summary>
internal sealed class Submissions(SeedSettings settings, JobStore store, IAnalysisCatalog catalog, IRequiredActor<JobShards> coordinators)
    : IDisposable
{
    /// <summary>Sidecars count, and a raster or a Shapefile may have four or more.</summary>
    private const int MostFiles = 1000;
    private const int MostUploads = 4;

    /// <summary>Uploads are held in memory, so only a few are read at once.</summary>
    private readonly SemaphoreSlim _uploads = new(MostUploads);

    /// <summary>One thread admits jobs, which keeps parsing off the request threads, and the queue within its limit.</summary>
    private readonly ComputePool _admission = new(1, "admission");

    public async Task<IResult> Submit(HttpRequest request, CancellationToken cancellation)
    {
        using Activity? span = Telemetry.StartSpan("submit", request.Headers.TraceParent is [string parent] ? parent : null);
        if (request.ContentLength > (long)settings.Limits.UploadMegabytes << 20)
        {
            throw new Refusal(
                413,
                $"The job and its files pass this cluster's limit of {settings.Limits.UploadMegabytes} MB. Crop or thin them, or raise --max-upload."
            );
        }

        await _uploads.WaitAsync(cancellation);
        try
        {
            JobPackage package = await Read(request, cancellation);
            bool isNew = await _admission.Run("", () => Admit(package, span?.Id));
            JobStatus status = store.Find(package.Id)!;
            if (status.IsActive)
            {
                (await coordinators.GetAsync(cancellation)).Tell(new EnsureJob(status.Id));
            }

            return isNew ? Results.Created($"/{ApiJson.Root}/jobs/{status.Id}", status) : Results.Ok(status);
        }
        finally
        {
            _uploads.Release();
        }
    }

    public void Dispose()
    {
        _admission.Dispose();
        _uploads.Dispose();
    }

    private static async Task<JobPackage> Read(HttpRequest request, CancellationToken cancellation)
    {
        const string Form =
            "Send multipart/form-data: first the job file as the part 'job', then each of its files as a part named after its path in the job.";
        string boundary =
            MediaTypeHeaderValue.TryParse(request.ContentType, out MediaTypeHeaderValue? type) && type.Boundary.Length > 0
                ? HeaderUtilities.RemoveQuotes(type.Boundary).ToString()
                : throw new Refusal(400, Form);
        var parts = new List<(string Name, string? FileName, byte[] Content)>();
        try
        {
            var reader = new MultipartReader(boundary, request.Body, 1 << 16);
            while (await reader.ReadNextSectionAsync(cancellation) is { } section)
            {
                ContentDispositionHeaderValue header = section.GetContentDispositionHeader() ?? throw new Refusal(400, Form);
                using var content = new MemoryStream();
                await section.Body.CopyToAsync(content, cancellation);
                parts.Add(
                    (
                        Uri.UnescapeDataString(header.Name.ToString()),
                        header.FileName.HasValue ? Uri.UnescapeDataString(header.FileName.ToString()) : null,
                        content.ToArray()
                    )
                );
                if (parts.Count > MostFiles || parts[0].Content.Length > JobDocument.MaxBytes)
                {
                    throw new Refusal(
                        413,
                        $"A job has at most {MostFiles} files, and its own text at most {JobDocument.MaxBytes >> 20} MB."
                    );
                }
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException and not BadHttpRequestException)
        {
            throw new Refusal(400, Form);
        }

        if (
            parts is not [(ApiJson.JobPart, var name, var job), ..]
            || parts.Skip(1).CountBy(part => part.Name).Any(named => named.Value > 1)
            || parts.Any(part => $"{part.Name}{part.FileName}" is var names && (names.Length > 1000 || names.Any(char.IsControl)))
        )
        {
            throw new Refusal(400, Form);
        }

        return new JobPackage(
            name ?? "job.yaml",
            JobPackage.Decode(job),
            parts.Skip(1).ToDictionary(part => part.Name, part => part.Content)
        );
    }

    /// <summary>False when the job is known already, and so needs no place in the queue.</summary>
    private bool Admit(JobPackage package, string? trace)
    {
        SeedLimits limits = settings.Limits;
        if (!store.WouldQueue(package.Id))
        {
            return false;
        }

        if (store.ActiveJobs().Count >= limits.Queue)
        {
            throw new Refusal(429, $"The queue is full, with {limits.Queue} jobs. Try again later, cancel one, or raise --max-queue.");
        }

        Cost cost = catalog.Open(package).Cost;
        long memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        return cost.CpuSeconds > 3600 * limits.JobHours
                ? throw new Refusal(
                    413,
                    $"The job needs about {cost.CpuSeconds / 3600:G3} hours of CPU, and this cluster's limit is {limits.JobHours}. Make it smaller, or raise --max-job-hours."
                )
            : cost.SharedBytes > memory
                ? throw new Refusal(
                    413,
                    $"The job needs about {cost.SharedBytes / 1e6:N0} MB on the seed, which has {memory / 1e6:N0} MB. Make it smaller, or give the seed more."
                )
            : store.Submit(package, trace);
    }
}
