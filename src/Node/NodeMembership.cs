using ActorGeo.Engine.Clustering;
using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Node;

/// <summary>
/// A node is of use only beside a seed that it can work for. Nodes without one leave each other, and seek the seeds again.
/// </summary>
internal sealed class NodeMembership(ActorSystem system, NodeOffer offer, ILogger<NodeMembership> logger) : Membership(system, logger)
{
    protected override Trouble? Examine(ClusterEvent.CurrentClusterState state)
    {
        // A seed that is leaving still needs the nodes to agree to it.
        Member[] seeds =
        [
            .. state.Members.Where(member => member.IsSeed() && (member.IsStaying() || member.Status == MemberStatus.Leaving)),
        ];
        Member[] ours = Array.FindAll(seeds, Protocol.SpeaksOurs);
        return state.Members.Count == 0 ? NotJoined
            : seeds.Length == 0 ? new("Its last seed has left.", 1)
            : ours.Length == 0 ? new(Protocol.Mismatch(seeds[0]), 5)
            : ours.All(state.Unreachable.Contains) ? new("It can reach no seed.", 15)
            : !offer.HasShards ? NotUp
            : null;
    }
}
