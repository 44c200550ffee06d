using System.Data.Common;
using System.Diagnostics;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Coordination;
using ActorGeo.Engine.Storage;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Seed;

/// <summary>Writes a run's progress, history and end to the job store, where any seed can read them.</summary>
internal sealed partial class StoreObserver(string job, JobStore store, ScratchFolder scratch, Workforce workforce, ILogger logger)
    : IJobObserver
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan HistoryInterval = TimeSpan.FromSeconds(2);

    /// <summary>By node, how many steps it has failed, and why the last.</summary>
    private readonly SortedDictionary<string, (int Count, string Reason)> _failures = new(StringComparer.Ordinal);
    private DirectoryInfo? _folder;
    private Timeline? _timeline;
    private Forecast? _forecast;
    private JobProgress? _progress;
    private string? _waiting;
    private bool _isUnwritten;
    private long _progressWritten;
    private long _historyWritten;

    public IReadOnlyList<string> InstructionSets => _timeline!.InstructionSets;

    private static double Now => DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() / 1000.0;

    public string Starting()
    {
        // The seed that asked for this run may not know that the store is full.
        if (!store.Space.IsWorthTrying)
        {
            throw new OperationCanceledException(StoreSpace.Message);
        }

        WriteProgress();
        Started(job);
        _timeline = new(store.Histories.Get(job));
        _folder = scratch.ForOneRun();
        return _folder.FullName;
    }

    public void Opened(Cost cost) => _forecast = new(cost);

    public void StepDone(StepDone done)
    {
        string worker = done.Address.Worker;
        _timeline!.Add(Workforce.NameOf(worker), workforce.Offers.GetValueOrDefault(worker)?.Threads ?? 1, done.Seconds, Now);
        _forecast!.Add(done.Seconds, Now);

        // The next coordinator must know the width of every stored step.
        if (_timeline.RanOn(done.InstructionSet!))
        {
            WriteHistory();
        }
    }

    public void StepFailed(StepFailed failed)
    {
        string node = Workforce.NameOf(failed.Address.Worker);
        if (!failed.Passing)
        {
            _failures[node] = (_failures.GetValueOrDefault(node).Count + 1, failed.Reason);
        }
    }

    public void Waiting(string? reason)
    {
        _waiting = reason;
        WriteProgress();
    }

    public void Progressed(JobProgress progress)
    {
        _progress = progress;
        _isUnwritten = true;
        _timeline!.Progressed(progress, Now);
        _forecast!.Progressed(progress, Now);
        if (progress.Done == progress.Resumed || Stopwatch.GetElapsedTime(_progressWritten) > ProgressInterval)
        {
            WriteProgress();
        }

        if (Stopwatch.GetElapsedTime(_historyWritten) > HistoryInterval)
        {
            WriteHistory();
        }
    }

    public void Flush()
    {
        if (_isUnwritten)
        {
            WriteProgress();
            WriteHistory();
            _isUnwritten = false;
        }
    }

    public void Finished(JobOutcome outcome)
    {
        Flush();
        IEnumerable<string> failures = _failures.Select(node =>
            $"The node {node.Key} failed {node.Value.Count} of the job's steps, which were computed again. The last fault: {node.Value.Reason}"
        );
        if (store.TryComplete(job, _folder!.FullName, outcome with { Warnings = [.. outcome.Warnings, .. failures] }))
        {
            Done(job);
        }
    }

    /// <summary>When the store is at fault the job stays active, and so gets a new coordinator once the store is back.</summary>
    public void Failed(Exception fault)
    {
        if (store.Space.Note(fault))
        {
            // Where only the blobs lack room, this tells the other seeds.
            Suspended(job, fault.Message);
            Waiting(StoreSpace.Message);
        }
        else if (fault is DbException)
        {
            Suspended(job, fault.Message);
        }
        else if (fault is not OperationCanceledException && store.TryEnd(job, JobState.Failed, fault.Message))
        {
            Abandoned(fault is JobFailedException ? null : fault, job, fault.Message);
            WriteHistory();
        }
    }

    public void Dispose() => _folder?.Delete(recursive: true);

    private void WriteProgress() =>
        _progressWritten = store.TryProgress(job, _progress, _forecast?.Of(_timeline!.CpuSeconds, _waiting))
            ? Stopwatch.GetTimestamp()
            : throw new OperationCanceledException("The job is no longer wanted.");

    private void WriteHistory()
    {
        if (_timeline is not null)
        {
            store.Histories.Put(job, _timeline.ToHistory());
            _historyWritten = Stopwatch.GetTimestamp();
        }
    }

    [LoggerMessage(LogLevel.Information, "Coordinating job {Job}")]
    private partial void Started(string job);

    [LoggerMessage(LogLevel.Information, "Job {Job} is done")]
    private partial void Done(string job);

    [LoggerMessage(LogLevel.Warning, "Job {Job} waits for the store: {Reason}")]
    private partial void Suspended(string job, string reason);

    [LoggerMessage(LogLevel.Error, "Job {Job} failed: {Reason}")]
    private partial void Abandoned(Exception? fault, string job, string reason);
}
