using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Workers;
using Akka.Actor;

namespace ActorGeo.Engine.Coordination;

/// <summary>Hears how a job goes. It is called from the coordinator, so it must not block.</summary>
internal interface IJobObserver
{
    void Progressed(JobProgress progress);

    void Finished(IReadOnlyList<string> warnings);

    void Failed(Exception fault);
}

/// <summary>Walks one job through its stages: keeps the workers supplied, stores their answers, and has them folded in order.</summary>
internal sealed class JobCoordinator : ReceiveActor, IDisposable
{
    private readonly string _job;
    private readonly JobLedger _ledger;
    private readonly IActorRef _region;
    private readonly IReadOnlyDictionary<string, int> _workers;
    private readonly IJobObserver _observer;

    /// <summary>One thread, so the ledger's work happens in the order in which it is asked for.</summary>
    private readonly ComputePool _lane = new(1, "coordinator");
    private readonly CancellationTokenSource _cancellation = new();
    private OpenStage? _stage;
    private StageSchedule? _schedule;

    public JobCoordinator(string job, JobLedger ledger, IActorRef region, IReadOnlyDictionary<string, int> workers, IJobObserver observer)
    {
        (_job, _ledger, _region, _workers, _observer) = (job, ledger, region, workers, observer);
        Receive<Planned>(planned => Begin(planned.Stage));
        Receive<RunStep>(request => _region.Tell(request));
        Receive<StepDone>(done => done.Address.Stage == _stage?.Key, Complete);
        Receive<StepFailed>(failed => failed.Address.Stage == _stage?.Key, Retry);
        Receive<IWireMessage>(_ => { });
        Receive<JobProgress>(_observer.Progressed);
        Receive<Status.Failure>(failure => Fail(failure.Cause));
    }

    public void Dispose() => _lane.Dispose();

    protected override void PreStart() => InLane(() => new Planned(_ledger.NextStage()));

    protected override void PostStop()
    {
        _cancellation.Cancel();
        foreach (PendingStep running in _schedule?.Running ?? [])
        {
            _region.Tell(new ReleaseUnit(Address(running)));
        }

        _lane.Run(_job, () =>
        {
            _ledger.Dispose();
            _cancellation.Dispose();
            return true;
        });
    }

    private void Begin(OpenStage? stage)
    {
        if (stage is null)
        {
            _observer.Finished(_ledger.Warnings);
            Context.Stop(Self);
            return;
        }

        (_stage, _schedule) = (stage, new StageSchedule(stage.Plan.Units, stage.Plan.Steps, stage.Stored));
        _observer.Progressed(Progress());
        Dispatch();
        InLane(() => stage.Plan.Meanwhile?.Invoke());
        Fold();
    }

    private void Complete(StepDone done)
    {
        if (_schedule!.Complete(done.Address.Unit, done.Step, done.Checkpoint) is not { } running)
        {
            return;
        }

        if (done.Step + 1 == _stage!.Plan.Steps)
        {
            _region.Tell(new ReleaseUnit(Address(running)));
        }

        Dispatch();
        JobProgress progress = Progress();
        InLane(() =>
        {
            _ledger.Record(done);
            return progress;
        });
        Fold();
    }

    private void Retry(StepFailed failed)
    {
        if (_schedule!.Retry(failed.Address.Unit, failed.Step, failed.Attempt))
        {
            Dispatch();
            return;
        }

        _region.Tell(new ReleaseUnit(failed.Address));
        Fail(
            new JobFailedException(
                $"Unit {failed.Address.Unit + 1} of '{_stage!.Plan.Title}' failed {StageSchedule.MaxAttempts} times: {failed.Reason}"
            )
        );
    }

    private void Dispatch()
    {
        OpenStage stage = _stage!;
        while (_schedule!.TryStart(_workers) is { } step)
        {
            UnitAddress address = Address(step);
            RunStep Request(Payload input) => new(address, step.Step, step.Attempt, stage.Plan.Kernel, stage.Input, input);
            if (step.Checkpoint is { } checkpoint)
            {
                _region.Tell(Request(checkpoint));
            }
            else
            {
                InLane(() => Request(_ledger.UnitInput(stage, step.Unit)));
            }
        }
    }

    private void Fold()
    {
        (OpenStage stage, int units, CancellationToken cancellation) = (_stage!, _schedule!.Foldable, _cancellation.Token);
        InLane(() => _ledger.FoldTo(stage, units, cancellation));
        if (units == stage.Plan.Units)
        {
            InLane(() => new Planned(_ledger.NextStage()));
        }
    }

    private void Fail(Exception fault)
    {
        _observer.Failed(fault);
        Context.Stop(Self);
    }

    private JobProgress Progress() => new(_stage!.Index, _stage.Plan.Title, _schedule!.Done, _schedule.Total, _schedule.Resumed);

    private UnitAddress Address(PendingStep step) => new(_job, _stage!.Key, step.Unit, _stage.Plan.Worker, step.Worker!);

    private void InLane(Action work) =>
        InLane(() =>
        {
            work();
            return null;
        });

    /// <summary>Runs blocking work, and sends this actor its result. After one fault, nothing more is run.</summary>
    private void InLane(Func<object?> work)
    {
        IActorRef self = Self;
        _lane.Run(_job, () =>
        {
            try
            {
                if (!_cancellation.IsCancellationRequested && work() is { } result)
                {
                    self.Tell(result);
                }
            }
            catch (Exception fault)
            {
                _cancellation.Cancel();
                self.Tell(new Status.Failure(fault));
            }

            return true;
        });
    }

    private sealed record Planned(OpenStage? Stage) : INoSerializationVerificationNeeded;
}

/// <summary>A job could not be finished, through no fault of its input.</summary>
internal sealed class JobFailedException(string message) : Exception(message);
