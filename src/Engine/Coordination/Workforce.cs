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
    /// <summary>The one worker of embedded mode.</summary>
    public const string Local = "local";

    private volatile IReadOnlyDictionary<string, WorkerOffer> _offers = new Dictionary<string, WorkerOffer>();

    /// <summary>Each live worker's latest. One that drains offers no threads: it keeps its steps, and gets no more.</summary>
    public IReadOnlyDictionary<string, WorkerOffer> Offers
    {
        get => _offers;
        set => _offers = value;
    }

    public Reputations Reputations { get; } = new();

    public WorkerLoad Load { get; } = new();

    public string Blobs => blobs();

    public BlobPlace? Place => place;

    /// <summary>A worker's host and port, without what tells one of its starts from another.</summary>
    public static string NameOf(string worker) => worker.LastIndexOf('_') is >= 0 and int end ? worker[..end] : worker;

    public void Tell(IUnitCommand command, IActorRef sender) => regions[command.Address.Kind].Tell(command, sender);

    internal sealed record Changed : INoSerializationVerificationNeeded;
}
