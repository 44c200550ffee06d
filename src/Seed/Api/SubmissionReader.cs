using System.Text;
using System.Text.Json;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace ActorGeo.Seed.Api;

/// <summary>Reads either form of a submission, and refuses one that is malformed or too large.</summary>
internal sealed class SubmissionReader(SeedLimits limits, InputStore inputs)
{
    /// <summary>Sidecars count, and a raster or a Shapefile may have four or more.</summary>
    private const int MostFiles = 1000;

    /// <summary>Enough for the job's text, and the hashes of the largest upload that a seed can be told to take.</summary>
    private const int MostJsonBytes = 30 << 20;

    private const string FormHelp =
        "Send multipart/form-data: first the job file as the part 'job', then each of its files as a part named after its path in the job.";

    private const string JsonHelp =
        "Send JSON with the job's name, its text and its files. Each file has its path, sha256, size and pieces: "
        + "the SHA-256 of each 8,388,608 bytes, in lower-case hexadecimal.";

    private long MostBytes => (long)limits.UploadMegabytes << 20;

    public async Task<Submission> ReadJson(HttpRequest request, CancellationToken cancellation)
    {
        Submission? submission;
        try
        {
            Stream body = request.BodyOfAtMost(MostJsonBytes);
            submission = await JsonSerializer.DeserializeAsync<Submission>(body, ApiJson.Options, cancellation);
        }
        catch (JsonException)
        {
            throw new Refusal(400, JsonHelp);
        }

        return submission is { Name: not null, Text: not null, Files: not null } && submission.Files.All(IsWellFormed)
            ? Checked(submission, JsonHelp)
            : throw new Refusal(400, JsonHelp);
    }

    /// <summary>Stores the files' pieces as they arrive, so that no file is held whole.</summary>
    public async Task<Submission> ReadForm(HttpRequest request, CancellationToken cancellation)
    {
        RequireWithinLimit(request.ContentLength ?? 0);
        string boundary =
            MediaTypeHeaderValue.TryParse(request.ContentType, out MediaTypeHeaderValue? type) && type.Boundary.Length > 0
                ? HeaderUtilities.RemoveQuotes(type.Boundary).ToString()
                : throw new Refusal(400, FormHelp);
        var reader = new MultipartReader(boundary, request.BodyOfAtMost(MostBytes), 1 << 16);
        bool isStoring = false;
        void Store(string hash, ReadOnlyMemory<byte> piece)
        {
            isStoring = true;
            inputs.Put(hash, piece);
            isStoring = false;
        }

        try
        {
            (string name, string text) = await ReadJob(reader, cancellation);
            var files = new List<PiecedFile>();
            while (files.Count < MostFiles && await reader.ReadNextSectionAsync(cancellation) is { } section)
            {
                string path = Uri.UnescapeDataString(Disposition(section).Name.ToString());
                files.Add(await PiecedFile.Cut(path, section.Body, Store, cancellation));
            }

            return Checked(new(name, text, files), FormHelp);
        }
        // A full disk is an IOException too, and no fault of the form.
        catch (Exception fault) when (!isStoring && fault is InvalidDataException or IOException and not BadHttpRequestException)
        {
            throw new Refusal(400, FormHelp);
        }
    }

    private static async Task<(string Name, string Text)> ReadJob(MultipartReader reader, CancellationToken cancellation)
    {
        MultipartSection section = await reader.ReadNextSectionAsync(cancellation) ?? throw new Refusal(400, FormHelp);
        ContentDispositionHeaderValue header = Disposition(section);
        if (Uri.UnescapeDataString(header.Name.ToString()) != ApiJson.JobPart)
        {
            throw new Refusal(400, FormHelp);
        }

        byte[] text = new byte[JobDocument.MaxBytes + 1];
        int length = await section.Body.ReadAtLeastAsync(text, text.Length, throwOnEndOfStream: false, cancellation);
        string name = header.FileName.HasValue ? Uri.UnescapeDataString(header.FileName.ToString()) : "job.yaml";
        return length <= JobDocument.MaxBytes ? (name, JobPackage.Decode(text[..length])) : throw TooMuch();
    }

    private static ContentDispositionHeaderValue Disposition(MultipartSection section) =>
        section.GetContentDispositionHeader() ?? throw new Refusal(400, FormHelp);

    private static bool IsWellFormed(PiecedFile? file) =>
        file is { Path: not null, Size: >= 0, Pieces: not null }
        && file.Pieces.Count == Math.Ceiling((double)file.Size / PiecedFile.PieceBytes)
        && file.Pieces.Append(file.Sha256).All(ContentAddress.IsValid)
        && (file.Pieces.Count > 1 || file.Sha256 == (file.Pieces is [string only] ? only : ContentAddress.Of("")));

    private static Refusal TooMuch() =>
        new(413, $"A job has at most {MostFiles} files, and its own text at most {JobDocument.MaxBytes >> 20} MB.");

    private Submission Checked(Submission submission, string help)
    {
        string[] paths = [.. submission.Files.Select(file => file.Path)];
        if (paths.Length >= MostFiles || submission.Text.Length > JobDocument.MaxBytes)
        {
            throw TooMuch();
        }

        static bool IsBad(string name) => name.Length > 1000 || name.Any(char.IsControl);
        if (paths.Distinct().Count() < paths.Length || paths.Append(submission.Name).Any(IsBad))
        {
            throw new Refusal(400, help);
        }

        if (submission.Files.FirstOrDefault(file => file.Size > JobPackage.MaxInputBytes) is { } large)
        {
            throw new Refusal(413, $"{large.Path} is larger than the limit of {JobPackage.MaxInputBytes >> 30} GB. Crop or thin it.");
        }

        RequireWithinLimit(Encoding.UTF8.GetByteCount(submission.Text) + submission.Files.Sum(file => file.Size));
        return submission;
    }

    private void RequireWithinLimit(long bytes)
    {
        if (bytes > MostBytes)
        {
            throw new Refusal(
                413,
                $"The job and its files pass this cluster's limit of {limits.UploadMegabytes} MB. Crop or thin them, or raise --max-upload."
            );
        }
    }
}
