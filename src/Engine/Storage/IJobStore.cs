using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Storage;

/// <summary>Bytes by their content address. Each belongs to a job, and goes when the job does.</summary>
internal interface IBlobStore
{
    void PutBlob(string job, string hash, byte[] content);

    byte[] GetBlob(string job, string hash);
}

/// <summary>A finished step, by the content addresses of what it left.</summary>
internal sealed record StoredStep(int Unit, int Step, string Output, string Checkpoint);

/// <summary>Jobs, their blobs and their finished steps. Every write is atomic, and harmless to repeat.</summary>
internal interface IJobStore : IBlobStore
{
    void PutJob(JobPackage package);

    JobPackage GetJob(string job);

    void PutStep(StepDone done);

    /// <summary>In order of unit and step.</summary>
    IReadOnlyList<StoredStep> GetSteps(string job, string stage, int? unit = null);
}

internal static class Payloads
{
    public static Payload Wrap(this IBlobStore blobs, string job, byte[] content)
    {
        var payload = new Payload(ContentAddress.Of(content), content.Length <= Payload.MaxInline ? content : null);
        if (payload.Inline is null)
        {
            blobs.PutBlob(job, payload.Hash, content);
        }

        return payload;
    }

    public static byte[] Unwrap(this IBlobStore blobs, string job, Payload payload) => payload.Inline ?? blobs.GetBlob(job, payload.Hash);
}
