using ActorGeo.Contracts.Messages;

namespace ActorGeo.Engine.Coordination;

/// <summary>The workers as one stage may use them.</summary>
/// <param name="Threads">Of every live worker. One that must get no new step has 0.</param>
/// <param name="Waiting">Why none may get one, for the user; otherwise null.</param>
internal sealed record Crew(IReadOnlyDictionary<string, int> Threads, string? Waiting);

/// <summary>Chooses a job's workers: those that have the stage's kernel and the memory, and that share one instruction set.</summary>
/// <remarks>Sums run in an order that depends on the vector width, so a job keeps to one width for as long as it can.</remarks>
/// <param name="ownSet">The instruction set of the coordinator's own process.</param>
/// <param name="chosenSet">That of the job's stored steps, if it has any.</param>
internal sealed class Staffing(string ownSet, string? chosenSet, long bytesPerThread)
{
    /// <summary>Seconds to wait for a node of the job's width, which is about what a pod takes to be replaced.</summary>
    public const double WidthPatience = 30;

    private string? _set = chosenSet;
    private double? _missedSince;

    /// <param name="now">In seconds.</param>
    public Crew Choose(IReadOnlyDictionary<string, WorkerOffer> offers, string kernel, double now)
    {
        WorkerOffer[] ready = [.. offers.Values.Where(offer => offer.Threads > 0)];
        WorkerOffer[] able = [.. ready.Where(offer => offer.Kernels?.Contains(kernel) == true)];
        WorkerOffer[] roomy = Roomy(able);
        WorkerOffer[] chosen = OfOneWidth(roomy, now);
        string? waiting =
            ready.Length == 0 ? "No node is ready. The job waits until one joins."
            : able.Length == 0
                ? $"No node has the kernel '{kernel}'. The job waits for one of ActorGeo {Contracts.Product.Version}: upgrade the nodes."
            : roomy.Length == 0
                ? $"A unit needs about {bytesPerThread / 1e6:N0} MB, and the largest node can spare {able.Max(offer => offer.MemoryLimit) / 1e6:N0} MB. "
                    + "The job waits for a node with more memory."
            : chosen.Length == 0 ? $"The job began on nodes with {_set}. It waits {WidthPatience} s for one, and then takes others."
            : null;
        int ThreadsOf(WorkerOffer offer) => (int)Math.Clamp(offer.MemoryLimit / Math.Max(1, bytesPerThread), 1, offer.Threads);
        var threads = offers.Keys.ToDictionary(worker => worker, _ => 0);
        foreach (WorkerOffer offer in chosen)
        {
            threads[offer.Worker] = ThreadsOf(offer);
        }

        return new(threads, waiting);
    }

    /// <summary>The estimate may be twice the truth, so a node with half of it is tried when there is no better.</summary>
    private WorkerOffer[] Roomy(WorkerOffer[] offers) =>
        Array.FindAll(offers, offer => offer.MemoryLimit >= bytesPerThread) is { Length: > 0 } ample
            ? ample
            : Array.FindAll(offers, offer => offer.MemoryLimit >= bytesPerThread / 2);

    private WorkerOffer[] OfOneWidth(WorkerOffer[] offers, double now)
    {
        bool isMissed = offers.Length > 0 && offers.All(offer => offer.InstructionSet != _set);
        _missedSince = isMissed ? _missedSince ?? now : null;
        if (isMissed && (_set is null || now - _missedSince >= WidthPatience))
        {
            // The seed's own width gives the bytes of a run on its machine, which is worth up to half of the threads.
            _set = offers
                .GroupBy(offer => offer.InstructionSet)
                .MaxBy(group => (group.Sum(offer => offer.Threads) * (group.Key == ownSet ? 2 : 1), group.Key == ownSet))!
                .Key;
            _missedSince = null;
        }

        return Array.FindAll(offers, offer => offer.InstructionSet == _set);
    }
}
