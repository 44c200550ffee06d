using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Clustering;
using ActorGeo.Engine.Coordination;
using Akka.Actor;
using Akka.Cluster;

namespace ActorGeo.Seed.Api;

/// <summary>The members as this seed sees them.</summary>
internal static class MemberList
{
    public static MemberInfo[] Of(ActorSystem system, Workforce workforce)
    {
        ClusterEvent.CurrentClusterState state = Cluster.Get(system).State;
        return [.. state.Members.Select(member => Describe(member, state.Unreachable.Contains(member), workforce))];
    }

    private static MemberInfo Describe(Member member, bool isUnreachable, Workforce workforce)
    {
        string worker = WorkerShards.WorkerId(member.UniqueAddress);
        WorkerOffer? offer = member.SpeaksOurs() ? workforce.Offers.GetValueOrDefault(worker) : null;
        string status =
            isUnreachable ? "unreachable"
            : offer?.Threads == 0 ? "draining"
            : member.Status.ToString().ToLowerInvariant();
        string? note =
            !member.SpeaksOurs() ? Protocol.Mismatch(member)
            : workforce.Reputations.FailureOf(worker) is { } reason ? $"Its latest step failed: {reason}"
            : workforce.Reputations.IsSlow(worker) ? "It has been slower than others, which may repeat its steps."
            : null;
        return new(Workforce.NameOf(worker), member.IsSeed() ? JobShards.Role : WorkerShards.Role, status, offer?.Threads ?? 0)
        {
            Version = member.Release(),
            InstructionSet = offer?.InstructionSet,
            BusyThreads = offer?.BusyThreads,
            MemoryBytes = offer?.HeapUsed,
            MemoryLimitBytes = offer?.HeapLimit,
            Note = note,
        };
    }
}
