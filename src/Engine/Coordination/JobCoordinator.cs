using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using Akka.Actor;
using Akka.Event;

namespace ActorGeo.Engine.Coordination;

/// <summary>Walks one job through its stages: keeps the workers supplied, stores their answers, and has them folded in order.</summary>
internal sealed class JobCoordinator : ReceiveActor, IWithTimers, IDisposable
{
    /// <summary>Messages may be lost, so a step that has gone unanswered this long is asked for again.</summary>
    private static readonly TimeSpan ResendInterval = TimeSpan.FromSeconds(3);

    private readonly JobLedger _ledger;
    private readonly Workforce _workforce;
    private readonly LedgerLane _lane;
    private readonly string _run = Guid.NewGuid().ToString("N")[..8];

    /// <summary>The request of each running unit, and whether a resend interval has passed over it.</summary>
    private readonly Dictionary<int, (RunStep Request, bool Overdue)> _requests = [];
    private OpenStage? _stage;
    private StageSchedule? _schedule;

    public JobCoordinator(Func<JobLedger> ledger, Workforce workforce)
    {
        (_ledger, _workforce) = (ledger(), workforce);
        _lane = new LedgerLane(_ledger, Self);
        Receive<Planned>(planned => Begin(planned.Stage));
        Receive<InputReady>(ready => Send(ready.Step, ready.Input));
        Receive<StepDone>(done => IsCurrent(done.Address), Complete);
        Receive<StepFailed>(failed => IsCurrent(failed.Address), Retry);
        Receive<Workforce.Changed>(_ => Reassign());
        Receive<Resend>(_ => ResendOverdue());
        Receive<StopJob>(_ => Context.Stop(Self));
        Receive<IWireMessage>(_ => { });
    }

    public ITimerScheduler Timers { get; set; } = null!;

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

        (_stage, _schedule) = (stage, new StageSchedule(stage.Plan.Units, stage.Plan.Steps, stage.Stored, _workforce.Load));
        Telemetry.PendingUnits.Add(_schedule.Incomplete);
        Advance(null);
    }

    private void Complete(StepDone done)
    {
        if (_schedule!.Complete(done.Address.Unit, done.Step, done.Checkpoint) is not { } running)
        {
            return;
        }

        _requests.Remove(running.Unit);
        Telemetry.UnitTime.Record(done.Seconds, KeyValuePair.Create<string, object?>("kernel", _stage!.Plan.Kernel));
        if (done.Step + 1 == _stage.Plan.Steps)
        {
            Telemetry.PendingUnits.Add(-1);
            _workforce.Tell(new ReleaseUnit(Address(running)), Self);
        }

        Advance(done);
    }

    /// <summary>Supplies the workers first, so that they do not wait for the ledger.</summary>
    /// <param name="done">Null at the start of a stage.</param>
    private void Advance(StepDone? done)
    {
        Dispatch();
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
        if (_schedule!.Retry(failed.Address.Unit, failed.Step, failed.Attempt, counts: !failed.Passing) is not { } retried)
        {
            return;
        }

        _requests.Remove(retried.Unit);
        Telemetry.Retries.Add(1);
        string unit = $"Unit {retried.Unit + 1} of '{_stage!.Plan.Title}'";
        Context.GetLogger().Warning("{0} of job {1} failed on {2}: {3}", unit, _ledger.Job, retried.Worker, failed.Reason);
        if (retried.Failures < StageSchedule.MaxFailures)
        {
            Dispatch();
            return;
        }

        _workforce.Tell(new ReleaseUnit(failed.Address), Self);
        _lane.Do(_ => throw new JobFailedException($"{unit} failed {retried.Failures} times: {failed.Reason}"));
    }

    private void Reassign()
    {
        foreach (PendingStep lost in _schedule?.Reclaim(_workforce.Threads) ?? [])
        {
            _requests.Remove(lost.Unit);
            Telemetry.Retries.Add(1);
        }

        Dispatch();
    }

    private void Dispatch()
    {
        while (_stage is { } stage && _schedule!.TryStart(_workforce.Threads) is { } step)
        {
            if (step.Checkpoint is { } checkpoint)
            {
                Send(step, checkpoint);
            }
            else
            {
                _lane.Ask(() => new InputReady(step, _ledger.UnitInput(stage, step.Unit)));
            }
        }
    }

    private void Send(PendingStep step, Payload input)
    {
        // While its input was made, the step may have been taken back from a lost worker.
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
                _stage.Files
            );
            _requests[step.Unit] = (request, false);
            _workforce.Tell(request, Self);
        }
    }

    private void ResendOverdue()
    {
        foreach ((int unit, (RunStep request, bool overdue)) in _requests.ToArray())
        {
            _requests[unit] = (request, true);
            if (overdue)
            {
                _workforce.Tell(request, Self);
            }
        }
    }

    private UnitAddress Address(PendingStep step) => new(_ledger.Job, _stage!.Key, step.Unit, _stage.Plan.Worker, step.Worker!, _run);

    private sealed record Planned(OpenStage? Stage) : INoSerializationVerificationNeeded;

    private sealed record InputReady(PendingStep Step, Payload Input) : INoSerializationVerificationNeeded;

    private sealed record Resend : INoSerializationVerificationNeeded;
}
