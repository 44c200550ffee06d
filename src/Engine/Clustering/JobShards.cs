using ActorGeo.Contracts.Messages;
using Akka.Actor;
using Akka.Cluster.Sharding;

namespace ActorGeo.Engine.Clustering;

/// <summary>Coordinators, sharded over the seeds by their job's id.</summary>
internal sealed class JobShards() : HashCodeMessageExtractor(maxNumberOfShards: 16)
{
    public const string Role = "seed";

    /// <param name="coordinator">Makes the coordinator of a job.</param>
    public static IActorRef Host(ActorSystem system, Func<string, Props> coordinator) =>
        ClusterSharding
            .Get(system)
            .Start(
                $"job-{Protocol.Role}",
                coordinator,
                ClusterShardingSettings.Create(system).WithRole(Role).WithPassivateIdleAfter(TimeSpan.Zero),
                new JobShards(),
                ShardAllocationStrategy.LeastShardAllocationStrategy(absoluteLimit: 2, relativeLimit: 0.2),
                PoisonPill.Instance
            );

    public override string? EntityId(object message) => (message as IJobCommand)?.Job;
}
