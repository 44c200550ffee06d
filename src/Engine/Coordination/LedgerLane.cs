using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Workers;
using Akka.Actor;

namespace ActorGeo.Engine.Coordination;

/// <summary>The one thread on which a coordinator's ledger works, in the order asked. A fault there ends the run.</summary>
internal sealed class LedgerLane(JobLedger ledger, IActorRef coordinator) : IDisposable
{
    private readonly ComputePool _thread = new(1, "coordinator");
    private readonly CancellationTokenSource _ended = new();

    /// <summary>Runs work, and sends its result to the coordinator.</summary>
    public void Ask(Func<object> work) => Do(_ => coordinator.Tell(work(), ActorRefs.NoSender));

    public void Do(Action<CancellationToken> work) => _thread.Run(ledger.Job, () =>
        {
            try
            {
                if (!_ended.IsCancellationRequested)
                {
                    work(_ended.Token);
                }
            }
            catch (Exception fault)
            {
                _ended.Cancel();
                coordinator.Tell(new StopJob(ledger.Job), ActorRefs.NoSender);
                ledger.Fail(fault);
            }

            return true;
        });

    public void Dispose()
    {
        _ended.Cancel();
        _thread.Run(ledger.Job, () =>
        {
            _ended.Dispose();
            ledger.Dispose();
            return true;
        });
        _thread.Dispose();
    }
}
