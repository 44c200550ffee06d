using MessagePack;

namespace ActorGeo.Contracts.Messages;

/// <summary>A message for a job's coordinator, wherever among the seeds it is.</summary>
internal interface IJobCommand : IWireMessage
{
    string Job { get; }
}

/// <summary>Starts the coordinator unless it runs. Seeds repeat this for every unfinished job, which is how jobs outlive them.</summary>
[MessagePackObject]
internal sealed record EnsureJob([property: Key(0)] string Job) : IJobCommand;

[MessagePackObject]
internal sealed record StopJob([property: Key(0)] string Job) : IJobCommand;

/// <summary>A node tells the seeds what it offers, every second.</summary>
/// <param name="Threads">0 while it drains.</param>
[MessagePackObject]
internal sealed record WorkerOffer([property: Key(0)] string Worker, [property: Key(1)] int Threads) : IWireMessage;
