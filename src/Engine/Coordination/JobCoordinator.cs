using System.Diagnostics;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;
using Akka.Actor;
using Akka.Event;

namespace ActorGeo.Engine.Coordination;

/// <summary>Walks one job through its stages: keeps the workers supplied, stores their answers, and has them folded in order.</summary>
internal sealed class JobCoordinator : ReceiveActor, IWithTimers, IDisposable
{
    /// <summary>Messages may be lost, so a step that has gone unanswered this long is asked for again.</summary>
    private static readonly TimeSpan ResendInterval = TimeSpan.FromSeconds(3);

    /// <summary>How often to look for stragglers, once a stage has no other step to give out.</summary>
    private static readonly TimeSpan StragglerInterval = TimeSpan.FromMilliseconds(100);

    private readonly JobLedger _ledger;
    private readonly Workforce _workforce;
    private readonly LedgerLane _lane;
    private readonly string _run = Guid.NewGuid().ToString("N")[..8];
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    /// <summary>The request of each running copy of a step, and whether a resend interval has passed over it.</summary>
    private readonly Dictionary<UnitAddress, (RunStep Request, bool Overdue)> _requests = [];
    private OpenStage? _stage;
    private StageSchedule? _schedule;
    private Staffing? _staffing;
    private Crew _crew = new(new Dictionary<string, int>(), null);

    /// <summary>Why the latest answer was that the blobs are out of reach; null if it was another.</summary>
    private string? _outage;
    private string? _waiting;

    public JobCoordinator(Func<JobLedger> ledger, Workforce workforce)
    {
        (_ledger, _workforce) = (ledger(), workforce);
        _lane = new LedgerLane(_ledger, Self);
        Receive<Planned>(planned => Begin(planned.Stage));
        Receive<InputReady>(ready => Send(ready.Step, ready.Input));
        Receive<StepStarted>(started => IsCurrent(started.Address), started => _schedule!.NoteStart(started));
        Receive<StepDone>(done => IsCurrent(done.Address), Complete);
        Receive<StepFailed>(failed => IsCurrent(failed.Address), Retry);
        Receive<Workforce.Changed>(_ => Restaff());
        Receive<Resend>(_ => ResendOverdue());
        Receive<SeekStragglers>(_ => Dispatch());
        Receive<StopJob>(_ => Context.Stop(Self));
        Receive<IWireMessage>(_ => { });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private double Now => _clock.Elapsed.TotalSeconds;

    public static Props Props(Func<JobLedger> ledger, Workforce workforce) => Akka.Actor.Props.Create<JobCoordinator>(ledger, workforce);

    public void Dispose() => _lane.Dispose();

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe<Workforce.Changed>(Self);
        Timers.StartPeriodicTimer(nameof(Resend), new Resend(), ResendInterval);
        _lane.Ask(() => new Planned(_ledger.NextStage()));
    }

    protected override void PostStop()
    {
        Telemetry.PendingUnits.Add(-_schedule?.Incomplete ?? 0);
        foreach (PendingStep running in _schedule?.Running ?? [])
        {
            _workforce.Load.Add(running.Worker!, -1);
            _workforce.Tell(new ReleaseUnit(Address(running)), Self);
        }
    }

    private bool IsCurrent(UnitAddress address) => address.Run == _run && address.Stage == _stage?.Key;

    private void Begin(OpenStage? stage)
    {
        if (stage is null)
        {
            Context.Stop(Self);
            return;
        }

        _stage = stage;
        _schedule = new StageSchedule(stage.Plan.Units, stage.Plan.Steps, stage.Stored, _workforce.Load, _workforce.Reputations);
        _staffing ??= _ledger.NewStaffing();
        Telemetry.PendingUnits.Add(_schedule.Incomplete);
        Restaff();
        Record(null);
    }

    private void Complete(StepDone done)
    {
        IReadOnlyList<PendingStep> copies = _schedule!.Complete(done);
        if (copies.Count == 0)
        {
            return;
        }

        bool isLast = done.Step + 1 == _stage!.Plan.Steps;
        foreach (UnitAddress address in copies.Select(Address))
        {
            _requests.Remove(address);
            if (isLast || address != done.Address)
            {
                _workforce.Tell(isLast ? new ReleaseUnit(address) : new DropStep(address, done.Step), Self);
            }
        }

        _outage = null;
        _workforce.Reputations.Succeeded(done.Address.Worker);
        Telemetry.UnitTime.Record(done.Seconds, KeyValuePair.Create<string, object?>("kernel", _stage.Plan.Kernel));
        Telemetry.PendingUnits.Add(isLast ? -1 : 0);

        // The workers are supplied first, so that they do not wait for the ledger.
        Dispatch();
        Record(done);
    }

    /// <param name="done">Null at the start of a stage.</param>
    private void Record(StepDone? done)
    {
        (OpenStage stage, int foldable) = (_stage!, _schedule!.Foldable);
        var progress = new JobProgress(stage.Index, stage.Plan.Title, _schedule.Done, _schedule.Total, _schedule.Resumed);
        _lane.Do(cancellation =>
        {
            _ledger.Record(done, progress);
            (done is null ? stage.Plan.Meanwhile : null)?.Invoke();
            _ledger.FoldTo(stage, foldable, cancellation);
        });
        if (foldable == stage.Plan.Units)
        {
            _lane.Ask(() => new Planned(_ledger.NextStage()));
        }
    }

    private void Retry(StepFailed failed)
    {
        if (failed.IsStoreFull)
        {
            _lane.Do(_ => throw new StoreFullException(failed.Reason));
        }
        else if (_schedule!.Retry(failed, _crew.Threads, Now) is { } setback)
        {
            string node = Workforce.NameOf(failed.Address.Worker);
            Context.GetLogger().Warning("{0} of job {1} failed on {2}: {3}", Describe(setback.Step), _ledger.Job, node, failed.Reason);
            _workforce.Reputations.Failed(failed.Address.Worker, failed.Reason);
            _outage = failed.Passing ? $"The node {node} cannot reach the blobs. {failed.Reason}" : _outage;
            _lane.Do(_ => _ledger.Observer.StepFailed(failed));
            Withdraw(setback);
            Dispatch();
        }
    }

    private void Restaff()
    {
        if (_stage is null)
        {
            return;
        }

        _crew = _staffing!.Choose(_workforce.Offers, _stage.Plan.Kernel, Now);
        foreach (Setback lost in _schedule!.Reclaim(_crew.Threads))
        {
            Withdraw(lost);
        }

        Dispatch();
    }

    private void Withdraw(Setback setback)
    {
        _requests.Remove(Address(setback.Step));
        Telemetry.Retries.Add(1);
        if (setback.Verdict is not null)
        {
            string message = $"{Describe(setback.Step)} {setback.Verdict}";
            _workforce.Tell(new ReleaseUnit(Address(setback.Step)), Self);
            _lane.Do(_ => throw new JobFailedException(message));
        }
    }

    private void Dispatch()
    {
        while (_schedule!.TryStart(_crew.Threads, Now) is { } step)
        {
            Prepare(step);
        }

        while (_schedule.TryCopy(_crew.Threads, Now) is { } copy)
        {
            Telemetry.Copies.Add(1);
            Prepare(copy);
        }

        if (_schedule.IsEnding && _crew.Threads.Count > 1)
        {
            Timers.StartSingleTimer(nameof(SeekStragglers), new SeekStragglers(), StragglerInterval);
        }

        string? waiting = _schedule.Incomplete == 0 ? null : _crew.Waiting ?? _outage;
        if (waiting != _waiting)
        {
            _waiting = waiting;
            _lane.Do(_ => _ledger.Observer.Waiting(waiting));
        }
    }

    private void Prepare(PendingStep step)
    {
        OpenStage stage = _stage!;
        if (step.Checkpoint is { } checkpoint)
        {
            Send(step, checkpoint);
        }
        else
        {
            _lane.Ask(() => new InputReady(step, _ledger.UnitInput(stage, step.Unit)));
        }
    }

    private void Send(PendingStep step, Payload input)
    {
        // While its input was made, the step may have been taken back from a lost worker, or finished by another.
        if (_schedule!.IsRunning(step))
        {
            var request = new RunStep(
                Address(step),
                step.Step,
                step.Attempt,
                _stage!.Plan.Kernel,
                _stage.Input,
                input,
                _workforce.Blobs,
                _stage.Trace,
                _workforce.Place,
                _stage.Files,
                _stage.BytesPerThread,
                step.IsOnTrial
            );
            _requests[request.Address] = (request, false);
            _workforce.Tell(request, Self);
        }
    }

    private void ResendOverdue()
    {
        foreach ((UnitAddress address, (RunStep request, bool overdue)) in _requests.ToArray())
        {
            _requests[address] = (request, true);
            if (overdue)
            {
                _workforce.Tell(request, Self);
            }
        }

        // Time alone ends a failing worker's rest, and the wait for a vector width.
        Restaff();
        _lane.Do(_ => _ledger.Observer.Flush());
    }

    private string Describe(PendingStep step) => $"Unit {step.Unit + 1} of '{_stage!.Plan.Title}'";

    private UnitAddress Address(PendingStep step) => new(_ledger.Job, _stage!.Key, step.Unit, _stage.Plan.Worker, step.Worker!, _run);

    private sealed record Planned(OpenStage? Stage) : INoSerializationVerificationNeeded;

    private sealed record InputReady(PendingStep Step, Payload Input) : INoSerializationVerificationNeeded;

    private sealed record Resend : INoSerializationVerificationNeeded;

    private sealed record SeekStragglers : INoSerializationVerificationNeeded;
}
