using System.Data.Common;
using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Clustering;
using ActorGeo.Engine.Storage;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Seed;

/// <summary>Sees that every active job in the store has a coordinator, and that old jobs and stray blobs go.</summary>
internal sealed partial class JobKeeper(
    JobStore store,
    SeedSettings settings,
    IRequiredActor<JobShards> coordinators,
    ILogger<JobKeeper> logger
) : BackgroundService
{
    private bool _wasFull;

    /// <summary>Whether the store answered the last round.</summary>
    public bool IsStoreUp { get; private set; }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            IActorRef region = await coordinators.GetAsync(stoppingToken);
            await Task.WhenAll(
                Repeat(() => Keep(region), TimeSpan.FromSeconds(1), stoppingToken),
                // Deleting a large job takes minutes, for which the coordinators must not wait.
                Task.Run(() => Repeat(Sweep, TimeSpan.FromMinutes(1), stoppingToken), stoppingToken)
            );
        }
        catch (OperationCanceledException) when (stoppingToken.IsCancellationRequested)
        {
            // The host would log this as a crash when it is the start that failed.
        }
    }

    private static async Task Repeat(Action work, TimeSpan pause, CancellationToken stop)
    {
        while (true)
        {
            work();
            await Task.Delay(pause, stop);
        }
    }

    private void Keep(IActorRef region)
    {
        try
        {
            IReadOnlyList<string> jobs = store.ActiveJobs();
            IsStoreUp = true;
            LogSpace();
            foreach (string job in store.Space.IsWorthTrying ? jobs : [])
            {
                region.Tell(new EnsureJob(job));
            }
        }
        catch (Exception fault) when (fault is DbException or IOException or UnauthorizedAccessException)
        {
            IsStoreUp = false;
            StoreDown(fault.Message);
        }
    }

    private void LogSpace()
    {
        bool isFull = store.Space.IsFull;
        if (isFull && !_wasFull)
        {
            StoreFull(StoreSpace.Message);
        }
        else if (_wasFull && !isFull)
        {
            StoreHasRoom();
        }

        _wasFull = isFull;
    }

    private void Sweep()
    {
        try
        {
            if (settings.Keep is { } age && store.DeleteOlderThan(age) is > 0 and int count)
            {
                Swept(count);
            }

            store.Sweep();
        }
        catch (Exception fault) when (fault is DbException or IOException or UnauthorizedAccessException)
        {
            NotSwept(fault.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Old jobs and blobs cannot be deleted now: {Reason}")]
    private partial void NotSwept(string reason);

    [LoggerMessage(LogLevel.Information, "Deleted {Count} old jobs")]
    private partial void Swept(int count);

    [LoggerMessage(LogLevel.Warning, "The job store does not answer: {Reason}")]
    private partial void StoreDown(string reason);

    [LoggerMessage(LogLevel.Error, "{Remedy}")]
    private partial void StoreFull(string remedy);

    [LoggerMessage(LogLevel.Information, "The store has room again")]
    private partial void StoreHasRoom();
}
