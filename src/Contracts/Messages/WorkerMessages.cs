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
[MessagePackObject]
internal sealed record UnitAddress(
    [property: Key(0)] string Job,
    [property: Key(1)] string Stage,
    [property: Key(2)] int Unit,
    [property: Key(3)] WorkerKind Kind,
    [property: Key(4)] string Worker
)
{
    [IgnoreMember]
    public string EntityId => $"{Job}-{Stage}-{Unit}";
}

/// <summary>Bytes, by their content address. A few travel in the message too; more are only in the job store.</summary>
[MessagePackObject]
internal sealed record Payload([property: Key(0)] string Hash, [property: Key(1)] byte[]? Inline)
{
    /// <summary>Two of these fit well within Akka.Remote's frame of 128,000 bytes.</summary>
    public const int MaxInline = 32_000;
}

/// <summary>Asks for a step. Asking again with the same attempt is harmless, and gets the same answer.</summary>
[MessagePackObject]
internal sealed record RunStep(
    [property: Key(0)] UnitAddress Address,
    [property: Key(1)] int Step,
    [property: Key(2)] int Attempt,
    [property: Key(3)] string Kernel,
    [property: Key(4)] string StageInput,
    [property: Key(5)] Payload Input
) : IUnitCommand;

/// <summary>The unit is done, or no longer wanted: its entity may stop.</summary>
[MessagePackObject]
internal sealed record ReleaseUnit([property: Key(0)] UnitAddress Address) : IUnitCommand;

[MessagePackObject]
internal sealed record StepDone(
    [property: Key(0)] UnitAddress Address,
    [property: Key(1)] int Step,
    [property: Key(2)] Payload Output,
    [property: Key(3)] Payload Checkpoint
) : IWireMessage;

[MessagePackObject]
internal sealed record StepFailed(
    [property: Key(0)] UnitAddress Address,
    [property: Key(1)] int Step,
    [property: Key(2)] int Attempt,
    [property: Key(3)] string Reason
) : IWireMessage;
