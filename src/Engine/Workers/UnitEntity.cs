using ActorGeo.Contracts.Messages;
using Akka.Actor;
using Akka.Event;

namespace ActorGeo.Engine.Workers;

/// <summary>
/// Owns one chain, tile or batch of replicates: runs the steps that it is asked for, one at a time, and answers with each one's
/// checkpoint.
/// </summary>
internal sealed class UnitEntity : ReceiveActor
{
    private Work? _current;
    private IWireMessage? _answer;
    private IActorRef _coordinator = ActorRefs.Nobody;

    public UnitEntity(StepRunner runner)
    {
        Receive<RunStep>(request =>
        {
            _coordinator = Sender;
            if ((_current?.Step, _current?.Attempt) != (request.Step, request.Attempt))
            {
                Start(request, runner);
            }
            else if (_answer is not null)
            {
                Sender.Tell(_answer);
            }
        });
        Receive<Finished>(finished =>
        {
            if (finished.Work == _current)
            {
                _answer = finished.Answer;
                _coordinator.Tell(_answer);
                if (_answer is StepFailed failed)
                {
                    Context.GetLogger().Warning("A step of job {0} failed: {1}", failed.Address.Job, failed.Reason);
                }
            }
        });
        Receive<DropStep>(drop =>
        {
            if (drop.Step == _current?.Step)
            {
                Abandon();
            }
        });
        Receive<ReleaseUnit>(_ => Context.Stop(Self));
    }

    public static Props Props(StepRunner runner) => Akka.Actor.Props.Create<UnitEntity>(runner);

    protected override void PostStop() => Abandon();

    private void Start(RunStep request, StepRunner runner)
    {
        Abandon();
        var work = new Work(request.Step, request.Attempt, new CancellationTokenSource());
        IActorRef coordinator = Sender;
        _current = work;
        runner
            .Run(request, started => coordinator.Tell(started, ActorRefs.NoSender), work.Cancellation.Token)
            .PipeTo(Self, success: answer => new Finished(work, answer));
    }

    private void Abandon()
    {
        _current?.Cancellation.Cancel();
        _current = null;
        _answer = null;
    }

    private sealed record Work(int Step, int Attempt, CancellationTokenSource Cancellation);

    private sealed record Finished(Work Work, IWireMessage Answer) : INoSerializationVerificationNeeded;
}
