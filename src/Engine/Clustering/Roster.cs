using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Coordination;
using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Engine.Clustering;

/// <summary>On each seed, keeps the workforce: the nodes that have offered their threads, and are reachable members.</summary>
/// <remarks>A node's steps move as soon as it is unreachable. If it was only slow, its answers are duplicates, which do no harm.</remarks>
internal sealed partial class Roster : ReceiveActor
{
    public const string Name = "roster";

    private readonly Cluster _cluster = Cluster.Get(Context.System);
    private readonly Workforce _workforce;
    private readonly ILogger _logger;
    private readonly Dictionary<string, WorkerOffer> _offers = [];
    private readonly HashSet<string> _members = [],
        _unreachable = [];

    public Roster(Workforce workforce, ILogger logger)
    {
        (_workforce, _logger) = (workforce, logger);
        Receive<WorkerOffer>(offer => _members.Contains(offer.Worker), offer => Publish(() => _offers[offer.Worker] = offer));
        Receive<ClusterEvent.UnreachableMember>(lost =>
            Publish(() =>
            {
                Telemetry.Unreachable.Add(1);
                _unreachable.Add(Id(lost.Member));
            })
        );
        Receive<ClusterEvent.ReachableMember>(back => Publish(() => _unreachable.Remove(Id(back.Member))));
        Receive<ClusterEvent.IMemberEvent>(change =>
            Publish(() =>
            {
                string id = Id(change.Member);
                if (_members.Add(id) && change.Member.IsStaying() && !change.Member.SpeaksOurs())
                {
                    Mismatched(_logger, Protocol.Mismatch(change.Member));
                }

                if (change.Member.Status is MemberStatus.Exiting or MemberStatus.Down or MemberStatus.Removed)
                {
                    _members.Remove(id);
                    _offers.Remove(id);
                    _unreachable.Remove(id);
                    _workforce.Reputations.Forget(id);
                }
            })
        );
        ReceiveAny(_ => { });
    }

    protected override void PreStart()
    {
        // A series that exists at zero can be alerted on.
        Telemetry.Unreachable.Add(0);
        Telemetry.Retries.Add(0);
        Telemetry.Copies.Add(0);
        Telemetry.PendingUnits.Add(0);
        _cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.IMemberEvent),
            typeof(ClusterEvent.IReachabilityEvent)
        );
    }

    protected override void PostStop() => _cluster.Unsubscribe(Self);

    private static string Id(Member member) => WorkerShards.WorkerId(member.UniqueAddress);

    [LoggerMessage(LogLevel.Information, "The workforce is now {Threads} threads on {Nodes} nodes")]
    private static partial void Changed(ILogger logger, int threads, int nodes);

    [LoggerMessage(LogLevel.Warning, "{Mismatch}")]
    private static partial void Mismatched(ILogger logger, string mismatch);

    private void Publish(Action change)
    {
        change();
        IReadOnlyDictionary<string, WorkerOffer> before = _workforce.Offers;
        var offers = _offers.Where(offer => !_unreachable.Contains(offer.Key)).ToDictionary();
        _workforce.Offers = offers;

        // A worker's load changes with every offer, and its kernels never.
        if (offers.Count != before.Count || offers.Any(offer => offer.Value.Threads != before.GetValueOrDefault(offer.Key)?.Threads))
        {
            WorkerOffer[] able = [.. offers.Values.Where(offer => offer.Kernels is not null)];
            (int total, int nodes) = (able.Sum(offer => offer.Threads), able.Length);
            Changed(_logger, total, nodes);
            Context.System.EventStream.Publish(new Workforce.Changed());
        }
    }
}
