using ActorGeo.Contracts.Messages;
using Akka.Actor;

namespace ActorGeo.Engine.Workers;

/// <summary>
/// Owns one chain, tile or batch of replicates: runs the steps that it is asked for, one at a time, and answers with each one's
/// checkpoint.
/// </summary>
internal sealed class UnitEntity : ReceiveActor, IDisposable
{
    private readonly CancellationTokenSource _cancellation = new();
    private (int Step, int Attempt)? _current;
    private IWireMessage? _answer;
    private IActorRef _coordinator = ActorRefs.Nobody;

    public UnitEntity(StepRunner runner)
    {
        Receive<RunStep>(request =>
        {
            _coordinator = Sender;
            if (_current != (request.Step, request.Attempt))
            {
                (_current, _answer) = ((request.Step, request.Attempt), null);
                runner
                    .Run(request, _cancellation.Token)
                    .PipeTo(Self, success: answer => new Finished((request.Step, request.Attempt), answer));
            }
            else if (_answer is not null)
            {
                Sender.Tell(_answer);
            }
        });
        Receive<Finished>(finished =>
        {
            if (finished.Request == _current)
            {
                _coordinator.Tell(_answer = finished.Answer);
            }
        });
        Receive<ReleaseUnit>(_ => Context.Stop(Self));
    }

    public static Props Props(StepRunner runner) => Akka.Actor.Props.Create<UnitEntity>(runner);

    public void Dispose() => _cancellation.Dispose();

    protected override void PostStop() => _cancellation.Cancel();

    private sealed record Finished((int Step, int Attempt) Request, IWireMessage Answer) : INoSerializationVerificationNeeded;
}
