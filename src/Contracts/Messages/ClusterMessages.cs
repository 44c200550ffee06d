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
/// <param name="Kernels">Those that it can run. Release 0.1.0 sends nothing from here on, and so gets no work.</param>
/// <param name="MemoryLimit">The bytes that its steps may take together.</param>
/// <param name="HeapUsed">The bytes that its heap holds now, of <paramref name="HeapLimit"/>.</param>
[MessagePackObject]
internal sealed record WorkerOffer(
    [property: Key(0)] string Worker,
    [property: Key(1)] int Threads,
    [property: Key(2)] string[]? Kernels,
    [property: Key(3)] string? InstructionSet,
    [property: Key(4)] long MemoryLimit,
    [property: Key(5)] long HeapUsed = 0,
    [property: Key(6)] int BusyThreads = 0,
    [property: Key(7)] long HeapLimit = 0
) : IWireMessage;
