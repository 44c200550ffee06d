using System.Text.Json;
using System.Text.Json.Serialization;

namespace ActorGeo.Contracts.Api;

/// <summary>Stored and sent by name, in lower case.</summary>
internal enum JobState
{
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

/// <param name="Progress">Of the latest stage; null before the first.</param>
/// <param name="Error">Why the job failed.</param>
internal sealed record JobStatus(
    string Id,
    string Name,
    JobState State,
    DateTimeOffset Submitted,
    DateTimeOffset Updated,
    Work.JobProgress? Progress,
    string? Error,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>Of an active job.</summary>
    public Outlook? Outlook { get; init; }

    /// <summary>Of a job that is done: its result in a sentence or two.</summary>
    public string? Headline { get; init; }

    [JsonIgnore]
    public bool IsActive => State is JobState.Queued or JobState.Running;
}

/// <summary>An estimate of how far a whole job has come.</summary>
/// <param name="Share">Of its work that is done, from 0 to 1.</param>
/// <param name="SecondsLeft">At its present pace; null while that is not known.</param>
/// <param name="Waiting">Why it stands still, and what would help; null while it moves.</param>
internal sealed record Outlook(double Share, double CpuSecondsLeft, double? SecondsLeft = null, string? Waiting = null);

/// <summary>The work that waits in the whole cluster, for an autoscaler.</summary>
/// <param name="Seconds">Estimated CPU seconds. It is above 0 while any job is active.</param>
internal sealed record Backlog(double Seconds, int Jobs);

/// <param name="Value">Goes in the query of a result's URL, as 'ticket', in place of the token.</param>
internal sealed record Ticket(string Value);

/// <summary>A job whose files are sent apart from it, in pieces.</summary>
/// <param name="Name">The job file's name, without its folder.</param>
internal sealed record Submission(string Name, string Text, IReadOnlyList<Work.PiecedFile> Files);

/// <param name="Job">Null until the cluster has every piece.</param>
/// <param name="Missing">The pieces to send, before the submission is repeated.</param>
internal sealed record Receipt(JobStatus? Job, IReadOnlyList<string> Missing);

internal sealed record ResultFile(string Name, long Size, string Sha256);

/// <summary>How to download a job's large results from its bucket, without the seed.</summary>
/// <param name="Files">Each result's bytes, as ranges of blobs.</param>
/// <param name="Blobs">A signed URL for each of those blobs.</param>
internal sealed record ResultLinks(IReadOnlyDictionary<string, Work.BlobRange[]> Files, IReadOnlyDictionary<string, Uri> Blobs)
{
    /// <summary>A smaller result costs the seed less to send than to sign.</summary>
    public const int LeastBytes = 1 << 20;

    public static ResultLinks None { get; } = new(new Dictionary<string, Work.BlobRange[]>(), new Dictionary<string, Uri>());
}

/// <param name="Status">Akka's member status in lower case, or "unreachable" or "draining".</param>
/// <param name="Threads">Of a node that takes work; otherwise 0.</param>
internal sealed record MemberInfo(string Address, string Role, string Status, int Threads)
{
    public string? Version { get; init; }

    public string? InstructionSet { get; init; }

    public int? BusyThreads { get; init; }

    public long? MemoryBytes { get; init; }

    public long? MemoryLimitBytes { get; init; }

    /// <summary>What an operator should know of it.</summary>
    public string? Note { get; init; }
}

internal sealed record Deleted(int Jobs);

/// <summary>The body of every refusal, after RFC 9457.</summary>
internal sealed record Problem(int Status, string Detail);

internal static class ApiJson
{
    public const string Root = "api/v1";

    /// <summary>
    /// The part of a submission that holds the job file. It comes first; each other part is named after a path in the job.
    /// </summary>
    public const string JobPart = "job";

    public static JsonSerializerOptions Options { get; } = Configure(new JsonSerializerOptions(JsonSerializerDefaults.Web));

    public static JsonSerializerOptions Configure(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        options.NumberHandling = JsonNumberHandling.Strict;
        options.Converters.Add(new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower));
        return options;
    }

    public static string Name(this JobState state) => state.ToString().ToLowerInvariant();
}
