using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Engine.Coordination;

/// <summary>A step that is waiting or running.</summary>
/// <param name="Checkpoint">What the step before left; null for step 0.</param>
/// <param name="Worker">Where it runs, or where it or the step before last ran.</param>
/// <param name="Attempt">Rises each time that it is queued again.</param>
/// <param name="Failures">The attempts that its own arithmetic ended.</param>
internal sealed record PendingStep(int Unit, int Step, Payload? Checkpoint, string? Worker = null, int Attempt = 0, int Failures = 0);

/// <summary>Which steps of a stage wait, run and are done. It knows nothing of actors or clocks.</summary>
/// <remarks>A unit's next step joins the end of the queue, so that chains advance side by side and finish together.</remarks>
internal sealed class StageSchedule
{
    public const int MaxFailures = 3;

    private readonly int _steps;
    private readonly LinkedList<PendingStep> _waiting = [];
    private readonly Dictionary<int, PendingStep> _running = [];
    private readonly WorkerLoad _own = new(),
        _shared;
    private readonly bool[] _complete;

    /// <param name="shared">The load of all jobs, this one's included.</param>
    public StageSchedule(int units, int steps, IReadOnlyList<StoredStep> stored, WorkerLoad shared)
    {
        _shared = shared;
        (_steps, _complete, Total, Incomplete) = (steps, new bool[units], units * steps, units);
        ILookup<int, StoredStep> byUnit = stored.ToLookup(step => step.Unit);
        for (int unit = 0; unit < units; unit++)
        {
            StoredStep? last = byUnit[unit].TakeWhile((step, index) => step.Step == index).LastOrDefault();
            Done += last?.Step + 1 ?? 0;
            Continue(new PendingStep(unit, last?.Step + 1 ?? 0, last?.Checkpoint));
        }

        Resumed = Done;
    }

    public int Total { get; }

    public int Done { get; private set; }

    public int Resumed { get; }

    /// <summary>The units with steps left.</summary>
    public int Incomplete { get; private set; }

    /// <summary>How many units from the first on are complete, and so can be folded.</summary>
    public int Foldable { get; private set; }

    public IReadOnlyCollection<PendingStep> Running => _running.Values;

    public bool IsRunning(PendingStep step) => ReferenceEquals(_running.GetValueOrDefault(step.Unit), step);

    /// <summary>Starts the next step on the least busy worker that has room; null if there is no such step or worker.</summary>
    /// <param name="workers">The number of threads of each.</param>
    public PendingStep? TryStart(IReadOnlyDictionary<string, int> workers)
    {
        if (_waiting.First?.Value is not { } next)
        {
            return null;
        }

        // A worker may hold a spare step for each thread, so that it never waits for the coordinator; but near the end
        // a spare would keep work from a worker that falls idle sooner.
        int steps = workers.Count == 1 || _waiting.Count > workers.Values.Sum() ? 2 : 1;

        // A job spreads itself first. Then it avoids other jobs; but a step that went wrong avoids that worker even more.
        // Last, a chain stays where it was.
        string? chosen = workers
            .Where(worker => _own[worker.Key] < steps * worker.Value)
            .Select(worker => (Name: worker.Key, Threads: (double)worker.Value, Same: worker.Key == next.Worker))
            .OrderBy(worker =>
                (_own[worker.Name] / worker.Threads, worker.Same && next.Attempt > 0, _shared[worker.Name] / worker.Threads, !worker.Same)
            )
            .FirstOrDefault()
            .Name;
        if (chosen is null)
        {
            return null;
        }

        _waiting.RemoveFirst();
        Count(chosen, 1);
        return _running[next.Unit] = next with { Worker = chosen };
    }

    /// <summary>Takes a step's result. Returns the step as it was running, or null for an answer that is late or repeated.</summary>
    public PendingStep? Complete(int unit, int step, Payload checkpoint)
    {
        if (_running.GetValueOrDefault(unit) is not { } running || running.Step != step)
        {
            return null;
        }

        Stop(running);
        Done++;
        Continue(new PendingStep(unit, step + 1, checkpoint, running.Worker));
        return running;
    }

    /// <summary>Queues a failed step again, unless it has failed too often. Null for an answer that is late or repeated.</summary>
    public PendingStep? Retry(int unit, int step, int attempt, bool counts) =>
        _running.GetValueOrDefault(unit) is { } running && (running.Step, running.Attempt) == (step, attempt)
            ? Requeue(running with { Failures = running.Failures + (counts ? 1 : 0) })
            : null;

    /// <summary>Queues again the steps of workers that are gone.</summary>
    public IReadOnlyList<PendingStep> Reclaim(IReadOnlyDictionary<string, int> workers) =>
        [.. _running.Values.Where(step => !workers.ContainsKey(step.Worker!)).OrderByDescending(step => step.Unit).Select(Requeue)];

    private PendingStep Requeue(PendingStep running)
    {
        Stop(running);
        if (running.Failures < MaxFailures)
        {
            _waiting.AddFirst(running with { Attempt = running.Attempt + 1 });
        }

        return running;
    }

    private void Stop(PendingStep running)
    {
        _running.Remove(running.Unit);
        Count(running.Worker!, -1);
    }

    private void Count(string worker, int steps)
    {
        _own.Add(worker, steps);
        _shared.Add(worker, steps);
    }

    private void Continue(PendingStep next)
    {
        if (next.Step < _steps)
        {
            _waiting.AddLast(next);
            return;
        }

        (_complete[next.Unit], Incomplete) = (true, Incomplete - 1);
        while (Foldable < _complete.Length && _complete[Foldable])
        {
            Foldable++;
        }
    }
}
