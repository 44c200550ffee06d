using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Engine.Coordination;

/// <summary>A step that is waiting, or one copy of a step that is running.</summary>
/// <param name="Checkpoint">What the step before left; null for step 0.</param>
/// <param name="Worker">Where it runs, or where it or the step before last ran.</param>
/// <param name="Attempt">Rises each time that it is queued again.</param>
/// <param name="Started">When it was given to its worker, in seconds.</param>
/// <param name="IsOnTrial">See <see cref="StageFaults"/>.</param>
internal sealed record PendingStep(
    int Unit,
    int Step,
    Payload? Checkpoint,
    string? Worker = null,
    int Attempt = 0,
    double Started = 0,
    bool IsOnTrial = false
);

/// <summary>A step that was taken back from its worker.</summary>
/// <param name="Verdict">Why its job must end; null if it will be tried again.</param>
internal sealed record Setback(PendingStep Step, string? Verdict);

/// <summary>Which steps of a stage wait, run and are done. It knows nothing of actors, and is told the time in seconds.</summary>
/// <remarks>A unit's next step joins the end of the queue, so that chains advance side by side and finish together.</remarks>
internal sealed class StageSchedule
{
    private readonly int _steps;
    private readonly LinkedList<PendingStep> _waiting = [];

    /// <summary>By unit, the copies of its step. The first is the earlier.</summary>
    private readonly Dictionary<int, List<PendingStep>> _running = [];
    private readonly WorkerLoad _own = new();
    private readonly WorkerLoad _shared;
    private readonly StageFaults _faults = new();
    private readonly StagePace _pace;
    private readonly bool[] _complete;

    /// <param name="shared">The load of all jobs, this one's included.</param>
    public StageSchedule(int units, int steps, IReadOnlyList<StoredStep> stored, WorkerLoad shared, Reputations reputations)
    {
        _shared = shared;
        _pace = new(reputations);
        _steps = steps;
        _complete = new bool[units];
        Total = units * steps;
        Incomplete = units;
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

    public IEnumerable<PendingStep> Running => _running.Values.SelectMany(copies => copies);

    /// <summary>Whether all that is left is running, so that only time can make a step worth copying.</summary>
    public bool IsEnding => _waiting.Count == 0 && _running.Count > 0;

    public bool IsRunning(PendingStep step) => _running.GetValueOrDefault(step.Unit)?.Exists(copy => ReferenceEquals(copy, step)) == true;

    /// <summary>Starts the next step on the least busy worker that has room; null if there is no such step or worker.</summary>
    /// <param name="workers">The number of threads of each.</param>
    public PendingStep? TryStart(IReadOnlyDictionary<string, int> workers, double now)
    {
        // A step that went wrong is at the front, and may be waiting for a certain worker. The others are all alike.
        for (LinkedListNode<PendingStep>? next = _waiting.First; next is not null; next = next.Next)
        {
            if (Choose(next.Value, workers, now) is { } worker)
            {
                _waiting.Remove(next);
                _running[next.Value.Unit] = [];
                return Start(next.Value, worker, now);
            }

            if (!_faults.IsTroubled(next.Value.Unit))
            {
                break;
            }
        }

        return null;
    }

    /// <summary>Starts a second copy of a late step, on a thread that no job has use for; null if there is none of either.</summary>
    public PendingStep? TryCopy(IReadOnlyDictionary<string, int> workers, double now)
    {
        bool IsIdle(KeyValuePair<string, int> worker) => _shared[worker.Key] < worker.Value && !_pace.IsSlow(worker.Key);
        if (!IsEnding || workers.Count < 2 || !workers.Any(IsIdle))
        {
            return null;
        }

        IEnumerable<PendingStep> late = _running
            .Values.Where(copies => copies.Count == 1)
            .Select(copies => copies[0])
            .Where(step => !step.IsOnTrial && _pace.IsLate(step.Worker!, now - step.Started))
            .OrderBy(step => (!_pace.IsSlow(step.Worker!), step.Started));
        foreach (PendingStep step in late)
        {
            if (_faults.Candidates(step.Unit, workers, now).Where(IsIdle).FirstOrDefault(idle => idle.Key != step.Worker).Key is { } worker)
            {
                return Start(step, worker, now);
            }
        }

        return null;
    }

    /// <summary>Takes a step's result. Returns its copies as they were running; none for an answer that is late or repeated.</summary>
    public IReadOnlyList<PendingStep> Complete(StepDone done)
    {
        (int unit, string worker) = (done.Address.Unit, done.Address.Worker);
        if (_running.GetValueOrDefault(unit) is not { } running || running[0].Step != done.Step)
        {
            return [];
        }

        PendingStep[] copies = [.. running];
        Array.ForEach(copies, Stop);
        _faults.Succeeded(unit, worker);
        _pace.Finished(worker, done.Seconds);
        if (copies is [var first, var second] && second.Worker == worker)
        {
            _pace.Overtaken(first.Worker!);
        }

        Done++;
        Continue(new PendingStep(unit, done.Step + 1, done.Checkpoint, worker));
        return copies;
    }

    public void NoteStart(StepStarted started)
    {
        if (Find(started.Address, started.Step, started.Attempt) is not null)
        {
            _faults.Started(started.Address.Unit);
        }
    }

    /// <summary>Takes back a failed step. Null for an answer that is late or repeated.</summary>
    public Setback? Retry(StepFailed failed, IReadOnlyDictionary<string, int> workers, double now) =>
        Find(failed.Address, failed.Step, failed.Attempt) is { } running ? TakeBack(running, _faults.Failed(failed, workers, now)) : null;

    /// <summary>Takes back the steps of workers that are gone.</summary>
    public IReadOnlyList<Setback> Reclaim(IReadOnlyDictionary<string, int> workers)
    {
        PendingStep[] lost = [.. Running.Where(step => !workers.ContainsKey(step.Worker!)).OrderByDescending(step => step.Unit)];
        return Array.ConvertAll(lost, step => TakeBack(step, _faults.Lost(step.Unit, step.Worker!)));
    }

    private string? Choose(PendingStep step, IReadOnlyDictionary<string, int> workers, double now)
    {
        // A worker may hold a spare step for each thread, so that it never waits for the coordinator; but near the end
        // a spare would keep work from a worker that falls idle sooner.
        int steps = workers.Count == 1 || _waiting.Count > workers.Values.Sum() ? 2 : 1;

        // A job spreads itself first. Then it avoids slow workers, and other jobs. Last, a chain stays where it was.
        return _faults
            .Candidates(step.Unit, workers, now)
            .Where(worker => _own[worker.Key] < steps * worker.Value)
            .Select(worker => (Name: worker.Key, Threads: (double)worker.Value))
            .OrderBy(worker => _own[worker.Name] / worker.Threads)
            .ThenBy(worker => (_pace.IsSlow(worker.Name), _shared[worker.Name] / worker.Threads, worker.Name != step.Worker))
            .FirstOrDefault()
            .Name;
    }

    private PendingStep? Find(UnitAddress address, int step, int attempt) =>
        _running.GetValueOrDefault(address.Unit)?.Find(copy => (copy.Worker, copy.Step, copy.Attempt) == (address.Worker, step, attempt));

    private Setback TakeBack(PendingStep running, string? verdict)
    {
        Stop(running);
        if (verdict is null && !_running.ContainsKey(running.Unit))
        {
            _waiting.AddFirst(running with { Attempt = running.Attempt + 1 });
        }

        return new(running, verdict);
    }

    private PendingStep Start(PendingStep step, string worker, double now)
    {
        PendingStep copy = step with { Worker = worker, Started = now, IsOnTrial = _faults.IsOnTrial(step.Unit) };
        _running[step.Unit].Add(copy);
        Count(worker, 1);
        return copy;
    }

    private void Stop(PendingStep copy)
    {
        _running[copy.Unit].Remove(copy);
        if (_running[copy.Unit].Count == 0)
        {
            _running.Remove(copy.Unit);
        }

        Count(copy.Worker!, -1);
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

        _complete[next.Unit] = true;
        Incomplete--;
        while (Foldable < _complete.Length && _complete[Foldable])
        {
            Foldable++;
        }
    }
}
