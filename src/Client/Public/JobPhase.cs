namespace ActorGeo.Client;

/// <summary>Where a job stands.</summary>
public enum JobPhase
{
    /// <summary>Stored, and not yet started.</summary>
    Queued = 0,

    /// <summary>Started. It goes on whether or not a client follows it.</summary>
    Running = 1,

    /// <summary>Its results can be fetched.</summary>
    Done = 2,

    /// <summary>Ended with an error. Submitting it again resumes it.</summary>
    Failed = 3,

    /// <summary>Ended on request. Submitting it again resumes it.</summary>
    Cancelled = 4,
}
