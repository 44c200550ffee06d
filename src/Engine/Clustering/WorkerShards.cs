using System.Collections.Immutable;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;

namespace ActorGeo.Engine.Clustering;

/// <summary>How chain, tile and replicate entities are sharded: each node is the home of one shard of each kind.</summary>
/// <remarks>
/// Hashing units to shards would balance their numbers, not their load: with a few long units, one node would work while
/// another idled. Here the coordinator picks the shard of a node that has a free thread.
/// </remarks>
internal sealed class WorkerShards(Address self) : IMessageExtractor, IShardAllocationStrategy
{
    public const string Role = "node";

    /// <summary>A node's name, and that of its shards. It changes when the node restarts.</summary>
    public static string WorkerId(UniqueAddress node) => $"{Prefix(node.Address)}{(uint)node.Uid:x}";

    public static Dictionary<WorkerKind, IActorRef> Host(ActorSystem system, Props entity) =>
        Start(system, (sharding, name, shards) =>
            sharding.Start(name, entity, ClusterShardingSettings.Create(system).WithRole(Role), shards, shards, PoisonPill.Instance)
        );

    public static Dictionary<WorkerKind, IActorRef> Proxy(ActorSystem system) =>
        Start(system, (sharding, name, shards) => sharding.StartProxy(name, Role, shards));

    public string? EntityId(object message) => (message as IUnitCommand)?.Address.EntityId;

    public object? EntityMessage(object message) => message;

    public string? ShardId(object message) => (message as IUnitCommand)?.Address.Worker;

    public string ShardId(string entityId, object? messageHint = null) => ShardId(messageHint!)!;

    /// <summary>A lost node's shard must go somewhere, although no more work is sent to it.</summary>
    public Task<IActorRef> AllocateShard(
        IActorRef requester,
        string shardId,
        IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations
    ) =>
        Task.FromResult(
            currentShardAllocations.Keys.FirstOrDefault(region => IsHome(region, shardId)) ?? currentShardAllocations.Keys.First()
        );

    /// <summary>Brings home any shard that was placed while its own node was not registered.</summary>
    public Task<IImmutableSet<string>> Rebalance(
        IImmutableDictionary<IActorRef, IImmutableList<string>> currentShardAllocations,
        IImmutableSet<string> rebalanceInProgress
    ) =>
        Task.FromResult<IImmutableSet<string>>(
            currentShardAllocations
                .SelectMany(held =>
                    held.Value.Where(shard => !IsHome(held.Key, shard) && currentShardAllocations.Keys.Any(region => IsHome(region, shard)))
                )
                .ToImmutableHashSet()
                .Except(rebalanceInProgress)
        );

    private static string Prefix(Address node) => $"{node.Host}:{node.Port}_";

    private static Dictionary<WorkerKind, IActorRef> Start(
        ActorSystem system,
        Func<ClusterSharding, string, WorkerShards, IActorRef> start
    ) =>
        Enum.GetValues<WorkerKind>()
            .ToDictionary(
                kind => kind,
                kind =>
                    start(
                        ClusterSharding.Get(system),
                        kind.ToString().ToLowerInvariant(),
                        new WorkerShards(Cluster.Get(system).SelfAddress)
                    )
            );

    private bool IsHome(IActorRef region, string shard) =>
        shard.StartsWith(Prefix(region.Path.Address.HasLocalScope ? self : region.Path.Address), StringComparison.Ordinal);
}
