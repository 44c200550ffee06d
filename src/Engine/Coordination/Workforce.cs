using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using Akka.Actor;

namespace ActorGeo.Engine.Coordination;

/// <summary>The workers, as a coordinator sees them. Changes are announced on the event stream as <see cref="Changed"/>.</summary>
/// <param name="regions">The shard region, or its stand-in, of each kind of entity.</param>
/// <param name="blobs">Where workers reach the job store's blobs, which is known once the seed listens.</param>
/// <param name="place">Where workers may reach the blobs without the seed.</param>
internal sealed class Workforce(IReadOnlyDictionary<WorkerKind, IActorRef> regions, Func<string> blobs, BlobPlace? place = null)
{
    private volatile IReadOnlyDictionary<string, int> _threads = new Dictionary<string, int>();

    /// <summary>Each live worker's threads. One that drains has 0: it keeps its steps, and gets no more.</summary>
    public IReadOnlyDictionary<string, int> Threads
    {
        get => _threads;
        set => _threads = value;
    }

    public WorkerLoad Load { get; } = new();

    public string Blobs => blobs();

    public BlobPlace? Place => place;

    public void Tell(IUnitCommand command, IActorRef sender) => regions[command.Address.Kind].Tell(command, sender);

    internal sealed record Changed : INoSerializationVerificationNeeded;
}
