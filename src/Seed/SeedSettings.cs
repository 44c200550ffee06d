using ActorGeo.Contracts;
using ActorGeo.Engine.Hosting;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Seed;

/// <param name="BlobPort">Where nodes fetch and leave blobs; 0 takes any free port.</param>
/// <param name="Store">A folder, or a PostgreSQL connection.</param>
/// <param name="Token">What clients must present; null for no check.</param>
/// <param name="Https">The API's certificate; null for plain HTTP.</param>
/// <param name="Keep">How long a job stays after it has ended; null for ever.</param>
internal sealed record SeedSettings(
    MemberSettings Member,
    int BlobPort,
    string Store,
    string? Token,
    CertificateChain? Https,
    SeedLimits Limits,
    TimeSpan? Keep
)
{
    private const int LeastTokenLength = 16;

    public BlobSettings Blobs { get; init; } = new();

    /// <summary>Whether to keep clients away from the bucket, and send them every byte from here.</summary>
    public bool RelaysDownloads { get; init; }

    public void Validate()
    {
        Blobs.Validate();
        Member.RequireProtection();
        string? fault =
            Token is null && !Endpoint.IsLoopback(Member.Http.Host) && !Member.Insecure
                ? $"{Member.Http.Host} is not a loopback address, so the API needs a token. Set ACTORGEO_TOKEN, or waive it with --insecure."
            : Token?.Length < LeastTokenLength
                ? $"ACTORGEO_TOKEN is too easy to guess. Use {LeastTokenLength} characters or more, as from: openssl rand -hex 24"
            : !Member.Seeds.Contains(Member.Address) || Member.Address.Port == 0
                ? $"--seeds must list this seed as its --host and --port give it, {Member.Address}, and the port cannot be 0."
            : Member.Seeds.Count > 1 && !PostgresDatabase.IsConnection(Store)
                ? "Several seeds must share a PostgreSQL store. Give its connection as --store or ACTORGEO_STORE."
            : null;
        if (fault is not null)
        {
            throw new InputException(fault);
        }
    }
}

/// <param name="UploadMegabytes">Of one submission, with all its files, however they are sent.</param>
/// <param name="JobHours">Of one job's estimated CPU time.</param>
/// <param name="Queue">Of the jobs that are queued or running.</param>
internal sealed record SeedLimits(int UploadMegabytes = 1_000_000, double JobHours = 200, int Queue = 32);
