using ActorGeo.Contracts.Work;
using MessagePack;

namespace ActorGeo.Contracts.Messages;

/// <summary>A message that may cross between processes. All of them are serialised with MessagePack.</summary>
internal interface IWireMessage;

/// <summary>A message for the entity that owns a unit.</summary>
internal interface IUnitCommand : IWireMessage
{
    UnitAddress Address { get; }
}

/// <summary>A unit of a job, and the worker that the coordinator chose for it.</summary>
/// <param name="Stage">The stage's fingerprint.</param>
/// <param name="Run">Tells this start of the coordinator from earlier ones, whose entities may linger.</param>
[MessagePackObject]
internal sealed record UnitAddress(
    [property: Key(0)] string Job,
    [property: Key(1)] string Stage,
    [property: Key(2)] int Unit,
    [property: Key(3)] WorkerKind Kind,
    [property: Key(4)] string Worker,
    [property: Key(5)] string Run
)
{
    [IgnoreMember]
    public string EntityId => $"{Job}-{Run}-{Stage}-{Unit}";
}

/// <summary>Bytes, by their content address. A few travel in the message too; more are only in the blob store.</summary>
[MessagePackObject]
internal sealed record Payload([property: Key(0)] string Hash, [property: Key(1)] byte[]? Inline)
{
    /// <summary>Two of these fit well within Akka.Remote's frame of 128,000 bytes.</summary>
    public const int MaxInline = 32_000;
}

/// <summary>Where a seed keeps its blobs, for the nodes that can reach them without it. It holds no credentials.</summary>
/// <param name="Location">A folder's full path, or s3://bucket/prefix.</param>
/// <param name="Endpoint">The S3 server; null for Amazon's.</param>
/// <param name="Token">The name of a file that the seed left in its folder as it started.</param>
[MessagePackObject]
internal sealed record BlobPlace(
    [property: Key(0)] string Location,
    [property: Key(1)] string? Endpoint = null,
    [property: Key(2)] string? Region = null,
    [property: Key(3)] string? Token = null
);

/// <summary>Asks for a step. Asking again with the same attempt is harmless, and gets the same answer.</summary>
/// <param name="Blobs">The URL at which the coordinator's seed serves blobs; empty in embedded mode.</param>
/// <param name="Trace">The W3C trace context of the stage.</param>
/// <param name="Place">Null if the blobs can be reached only through the seed.</param>
/// <param name="Files">The blob that lists the pieces of the job's files; null if it has none, or they are read in place.</param>
/// <param name="Bytes">The memory that it is expected to need.</param>
/// <param name="IsOnTrial">Whether it must run alone, and say when it starts.</param>
[MessagePackObject]
internal sealed record RunStep(
    [property: Key(0)] UnitAddress Address,
    [property: Key(1)] int Step,
    [property: Key(2)] int Attempt,
    [property: Key(3)] string Kernel,
    [property: Key(4)] string StageInput,
    [property: Key(5)] Payload Input,
    [property: Key(6)] string Blobs,
    [property: Key(7)] string? Trace,
    [property: Key(8)] BlobPlace? Place,
    [property: Key(9)] string? Files,
    [property: Key(10)] long Bytes = 0,
    [property: Key(11)] bool IsOnTrial = false
) : IUnitCommand;

/// <summary>Another worker has finished this step. The entity stays, since it may get the next.</summary>
[MessagePackObject]
internal sealed record DropStep([property: Key(0)] UnitAddress Address, [property: Key(1)] int Step) : IUnitCommand;

/// <summary>A step on trial has its worker to itself.</summary>
[MessagePackObject]
internal sealed record StepStarted([property: Key(0)] UnitAddress Address, [property: Key(1)] int Step, [property: Key(2)] int Attempt)
    : IWireMessage;

/// <summary>The unit is done, or no longer wanted: its entity may stop.</summary>
[MessagePackObject]
internal sealed record ReleaseUnit([property: Key(0)] UnitAddress Address) : IUnitCommand;

/// <param name="Seconds">The time on the compute pool.</param>
[MessagePackObject]
internal sealed record StepDone(
    [property: Key(0)] UnitAddress Address,
    [property: Key(1)] int Step,
    [property: Key(2)] Payload Output,
    [property: Key(3)] Payload Checkpoint,
    [property: Key(4)] double Seconds,
    [property: Key(5)] string? InstructionSet = null
) : IWireMessage;

/// <param name="Passing">The blobs were out of reach, which says nothing against the unit.</param>
[MessagePackObject]
internal sealed record StepFailed(
    [property: Key(0)] UnitAddress Address,
    [property: Key(1)] int Step,
    [property: Key(2)] int Attempt,
    [property: Key(3)] string Reason,
    [property: Key(4)] bool Passing,
    [property: Key(5)] bool IsStoreFull = false
) : IWireMessage;
