using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Cli.Commands;

/// <summary>A job's cost on this machine.</summary>
internal sealed record Budget(int Threads, double Seconds, long Bytes)
{
    /// <summary>Uses fewer threads than were asked for when memory demands it.</summary>
    /// <exception cref="InputException">Even one thread does not fit.</exception>
    public static Budget For(Cost cost, int? threads, long? memory = null)
    {
        long available = memory ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        int used = (int)Math.Min(threads ?? Environment.ProcessorCount, (available - cost.SharedBytes) / cost.BytesPerThread);
        return used > 0
            ? new Budget(used, cost.CpuSeconds / Math.Min(used, Environment.ProcessorCount), cost.SharedBytes + used * cost.BytesPerThread)
            : throw new InputException(
                $"The job needs about {Megabytes(cost.SharedBytes + cost.BytesPerThread)} of memory, and this machine has {Megabytes(available)}. "
                    + "Use fewer draws, observations or targets."
            );
    }

    public static string Duration(double seconds) =>
        seconds < 90 ? $"{Math.Max(1, seconds):0} s"
        : seconds < 5400 ? $"{seconds / 60:0} min"
        : $"{seconds / 3600:0.#} h";

    public override string ToString() =>
        $"about {Duration(Seconds)} on {Threads} {(Threads == 1 ? "thread" : "threads")}, in {Megabytes(Bytes)} of memory";

    private static string Megabytes(long bytes) => $"{Math.Round(bytes / 1e7) * 10:N0} MB";
}
