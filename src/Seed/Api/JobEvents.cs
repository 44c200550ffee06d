using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Threading.Channels;
using ActorGeo.Contracts.Api;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Seed.Api;

/// <summary>A job's status at each change, and at least every few seconds, until it ends.</summary>
internal static class JobEvents
{
    /// <summary>How often to look for what a coordinator on another seed has written.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    public static async IAsyncEnumerable<JobStatus> Follow(
        JobStatus first,
        JobStore store,
        CancellationToken stopping,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        Channel<bool> wakings = Channel.CreateBounded<bool>(1);
        void Wake(string job) => _ = job == first.Id && wakings.Writer.TryWrite(true);
        using var poll = new Timer(_ => Wake(first.Id), null, TimeSpan.Zero, PollInterval);
        store.Changed += Wake;
        try
        {
            yield return first;
            JobStatus sent = first;
            long sentAt = Stopwatch.GetTimestamp();
            while (sent.IsActive && !stopping.IsCancellationRequested)
            {
                await wakings.Reader.ReadAsync(cancellation);
                if (store.Find(first.Id) is not { } stored)
                {
                    yield break;
                }

                JobStatus now = store.Explain(stored);
                bool isChanged = (now.State, now.Progress, now.Outlook) != (sent.State, sent.Progress, sent.Outlook);
                if (isChanged || Stopwatch.GetElapsedTime(sentAt) > Heartbeat)
                {
                    sent = now;
                    sentAt = Stopwatch.GetTimestamp();
                    yield return now;
                }
            }
        }
        finally
        {
            store.Changed -= Wake;
        }
    }
}
