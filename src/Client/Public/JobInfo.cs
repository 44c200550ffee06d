using ActorGeo.Contracts.Api;

namespace ActorGeo.Client;

/// <summary>A job on a cluster, as it was at one moment.</summary>
public sealed class JobInfo
{
    private readonly JobStatus _status;

    internal JobInfo(JobStatus status) => _status = status;

    /// <summary>Its name on the cluster. The same job file and data have the same id.</summary>
    public string Id => _status.Id;

    /// <summary>Where it stands.</summary>
    public JobPhase Phase => Enum.Parse<JobPhase>(_status.State.ToString());

    /// <summary>The title of its latest stage, for people to read; null before the first.</summary>
    public string? Stage => _status.Progress?.Title;

    /// <summary>The share of that stage that is done, from 0 to 1.</summary>
    public double StageProgress => _status.Progress is { Total: > 0 } stage ? (double)stage.Done / stage.Total : 0;

    /// <summary>Why it failed; otherwise null.</summary>
    public string? Error => _status.Error;

    /// <summary>What a reader of the results should know, once it is done.</summary>
    public IReadOnlyList<string> Warnings => _status.Warnings;
}
