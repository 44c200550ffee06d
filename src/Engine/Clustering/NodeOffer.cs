using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Workers;

namespace ActorGeo.Engine.Clustering;

/// <summary>What a node has to offer now. Its beacon and its probes share this.</summary>
internal sealed class NodeOffer(StepRunner runner)
{
    /// <summary>What the actor system and its buffers take of the heap.</summary>
    private const long OwnBytes = 50_000_000;

    private volatile bool _hasShards;
    private volatile bool _isWithdrawn;

    /// <summary>The memory that this process's steps may take together.</summary>
    public static long StepBytes => Math.Max(1, HeapLimit - OwnBytes);

    private static long HeapLimit { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Whether steps that are sent to this node arrive here.</summary>
    public bool HasShards
    {
        get => _hasShards;
        set => _hasShards = value;
    }

    /// <summary>Whether it drains, and so wants no new step.</summary>
    public bool IsWithdrawn
    {
        get => _isWithdrawn;
        set => _isWithdrawn = value;
    }

    public WorkerOffer Of(string worker)
    {
        WorkerOffer offer = runner.Offer(worker) with { HeapUsed = GC.GetTotalMemory(forceFullCollection: false), HeapLimit = HeapLimit };
        return IsWithdrawn ? offer with { Threads = 0 } : offer;
    }
}
