using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Workers;

namespace ActorGeo.Engine.Clustering;

/// <summary>What a node has to offer now. Its beacon and its probes share this.</summary>
internal sealed class NodeOffer(StepRunner runner)
{
    private volatile bool _hasShards;
    private volatile bool _isWithdrawn;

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
        WorkerOffer offer = runner.Offer(worker) with { MemoryUsed = Environment.WorkingSet };
        return IsWithdrawn ? offer with { Threads = 0 } : offer;
    }
}
