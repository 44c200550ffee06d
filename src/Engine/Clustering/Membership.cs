using System.Diagnostics;
using Akka.Actor;
using Akka.Cluster;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Engine.Clustering;

/// <summary>What is wrong with a member's place in the cluster.</summary>
/// <param name="PatienceSeconds">How long it may last before the member starts afresh; null if that would not help.</param>
/// <param name="IsReady">Whether the member can serve meanwhile.</param>
internal sealed record Trouble(string Reason, int? PatienceSeconds, bool IsReady = false);

/// <summary>Watches a member's place in the cluster, and ends its actor system when only joining again can mend that.</summary>
/// <remarks>An actor system joins once, and Akka ends it only when it is downed. Every other dead end is found here.</remarks>
internal abstract partial class Membership(ActorSystem system, ILogger logger) : BackgroundService
{
    protected const int RoundsPerSecond = 2;

    /// <summary>Longer than a round can wait for the database.</summary>
    private static readonly TimeSpan LongestSilence = TimeSpan.FromMinutes(2);

    private volatile Trouble? _trouble = new("It is starting.", null);
    private long _lastRound = Stopwatch.GetTimestamp();

    /// <summary>Why the member cannot serve; null if it can.</summary>
    public string? NotReady => _trouble is { IsReady: false } trouble ? trouble.Reason : null;

    /// <summary>
    /// False when this watch is stuck, or the actor system has ended and no new one has followed. A restart mends either.
    /// </summary>
    public bool IsAlive => Stopwatch.GetElapsedTime(Volatile.Read(ref _lastRound)) < LongestSilence;

    protected static Trouble NotJoined { get; } = new("No seed has let it into a cluster.", 30);

    protected static Trouble NotUp { get; } = new("The cluster has not made it a full member.", 45);

    protected Cluster Cluster { get; } = Cluster.Get(system);

    /// <summary>Does a round's work, and says what is wrong.</summary>
    protected abstract Trouble? Examine(ClusterEvent.CurrentClusterState state);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Rounds are counted, not seconds, so that a process that wakes from a pause first hears the news.
        int rounds = 0;
        while (!stoppingToken.IsCancellationRequested && !Cluster.IsTerminated)
        {
            Trouble? trouble = Examine(Cluster.State);
            rounds = trouble == _trouble ? rounds + 1 : 0;
            _trouble = trouble;
            Volatile.Write(ref _lastRound, Stopwatch.GetTimestamp());
            if (rounds >= trouble?.PatienceSeconds * RoundsPerSecond)
            {
                StartingAfresh(logger, trouble!.Reason);

                // Leaving politely needs a cluster that works.
                _ = CoordinatedShutdown.Get(system).Run(new DeadEnd(), CoordinatedShutdown.PhaseBeforeActorSystemTerminate);
                break;
            }

            await Task.Delay(1000 / RoundsPerSecond, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        _trouble = new("It is leaving the cluster.", null);
    }

    [LoggerMessage(LogLevel.Warning, "This member starts afresh. {Reason}")]
    private static partial void StartingAfresh(ILogger logger, string reason);

    private sealed class DeadEnd : CoordinatedShutdown.Reason
    {
        public override int ExitCode => 0;
    }
}
