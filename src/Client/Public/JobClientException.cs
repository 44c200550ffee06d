namespace ActorGeo.Client;

/// <summary>A call of <see cref="JobClient"/> did not succeed. The message is written for the user, and says what to do.</summary>
public sealed class JobClientException : Exception
{
    internal JobClientException(Exception cause, bool isInputFault)
        : base(cause.Message, cause) => IsInputFault = isInputFault;

    /// <summary>True if the job, its files or the request must change; false if the cluster is out of reach or not ready for it.</summary>
    public bool IsInputFault { get; }
}
