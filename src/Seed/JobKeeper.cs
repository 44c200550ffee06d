using System.Data.Common;
using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Clustering;
using ActorGeo.Engine.Storage;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Seed;

/// <summary>Sees that every active job in the store has a coordinator, and that old jobs go.</summary>
internal sealed partial class JobKeeper(
    JobStore store,
    SeedSettings settings,
    IRequiredActor<JobShards> coordinators,
    ILogger<JobKeeper> logger
) : BackgroundService
{
    private const int RoundsPerSweep = 60;

    /// <summary>Whether the store answered the last round.</summary>
    public bool IsStoreUp { get; private set; }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            IActorRef region = await coordinators.GetAsync(stoppingToken);
            for (long round = 0; ; round++)
            {
                Keep(region, sweep: round % RoundsPerSweep == 0);
                await Task.Delay(TimeSpan.FromSeconds(1), stoppingToken);
            }
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            // The host would log this as a crash when it is the start that failed.
        }
    }

    private void Keep(IActorRef region, bool sweep)
    {
        try
        {
            foreach (string job in store.ActiveJobs())
            {
                region.Tell(new EnsureJob(job));
            }

            IsStoreUp = true;
            if (sweep && settings.Keep is { } age && store.DeleteOlderThan(age) is > 0 and int count)
            {
                Swept(count);
            }
        }
        catch (DbException fault)
        {
            IsStoreUp = false;
            StoreDown(fault.Message);
        }
    }

    [LoggerMessage(LogLevel.Information, "Deleted {Count} old jobs")]
    private partial void Swept(int count);

    [LoggerMessage(LogLevel.Warning, "The job store does not answer: {Reason}")]
    private partial void StoreDown(string reason);
}
