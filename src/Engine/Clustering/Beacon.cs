using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;

namespace ActorGeo.Engine.Clustering;

/// <summary>On each node, claims the node's own shards, and from then on offers its threads to every seed.</summary>
internal sealed class Beacon : ReceiveActor, IWithTimers
{
    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private readonly string _worker;
    private readonly HashSet<IActorRef> _unclaimed;
    private readonly NodeOffer _offer;

    public Beacon(IReadOnlyDictionary<WorkerKind, IActorRef> regions, NodeOffer offer)
    {
        _worker = WorkerShards.WorkerId(_cluster.SelfUniqueAddress);
        _unclaimed = [.. regions.Values];
        _offer = offer;
        Receive<Tick>(_ => _unclaimed.Count == 0, _ => Offer());
        Receive<Tick>(_ => _cluster.SelfMember.Status is MemberStatus.Up or MemberStatus.WeaklyUp, _ => ClaimShards(regions));
        Receive<Claim>(
            claim => claim.Held && _unclaimed.Remove(claim.Region),
            _ =>
            {
                if (_unclaimed.Count == 0)
                {
                    offer.HasShards = true;
                    Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.Zero, TimeSpan.FromSeconds(1));
                }
            }
        );
        Receive<Drain>(_ =>
        {
            offer.IsWithdrawn = true;
            Offer();
        });
        ReceiveAny(_ => { });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.FromMilliseconds(250));

    private void ClaimShards(IReadOnlyDictionary<WorkerKind, IActorRef> regions)
    {
        foreach ((WorkerKind kind, IActorRef region) in regions.Where(pair => _unclaimed.Contains(pair.Value)))
        {
            // Any message to a shard has it allocated.
            region.Tell(new ReleaseUnit(new UnitAddress("claim", "", 0, kind, _worker, "")));
            region
                .Ask<CurrentShardRegionState>(GetShardRegionState.Instance, TimeSpan.FromSeconds(5))
                .PipeTo(Self, success: state => new Claim(region, state.Shards.Any(shard => shard.ShardId == _worker)));
        }
    }

    private void Offer()
    {
        ClusterEvent.CurrentClusterState state = _cluster.State;
        WorkerOffer offer = _offer.Of(_worker);
        foreach (Member seed in state.Members.Except(state.Unreachable).Where(member => member.IsSeed() && member.SpeaksOurs()))
        {
            Context.ActorSelection(new RootActorPath(seed.Address) / "user" / Roster.Name).Tell(offer);
        }
    }

    /// <summary>Withdraws the offer, so that no new step comes.</summary>
    internal sealed record Drain : INoSerializationVerificationNeeded;

    private sealed record Tick : INoSerializationVerificationNeeded;

    private sealed record Claim(IActorRef Region, bool Held) : INoSerializationVerificationNeeded;
}
