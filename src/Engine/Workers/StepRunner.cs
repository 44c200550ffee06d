using System.Diagnostics;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Engine.Workers;

/// <summary>Runs steps on a node's compute pool.</summary>
internal sealed class StepRunner(IAnalysisCatalog catalog, StorageLocator locate, ComputePool pool)
{
    private const string OutOfMemory = "It ran out of memory. Give it more, or fewer --threads.";

    /// <summary>Lets the word that a step on trial has started leave this process, which the step may then end.</summary>
    private static readonly TimeSpan TrialPause = TimeSpan.FromMilliseconds(500);

    private readonly KernelCache _kernels = new();
    private int _unfinished;

    public bool IsIdle => Volatile.Read(ref _unfinished) == 0;

    public WorkerOffer Offer(string worker) =>
        new(worker, pool.Threads, [.. catalog.Kernels.Keys], catalog.InstructionSet, pool.Memory, BusyThreads: pool.BusyThreads);

    /// <summary>The answer for the coordinator: <see cref="StepDone"/> or <see cref="StepFailed"/>.</summary>
    public async Task<IWireMessage> Run(RunStep request, Action<StepStarted> announce, CancellationToken cancellation)
    {
        IWireMessage InTurn()
        {
            if (request.IsOnTrial && !cancellation.IsCancellationRequested)
            {
                announce(new(request.Address, request.Step, request.Attempt));
                Thread.Sleep(TrialPause);
            }

            return Compute(request, cancellation);
        }

        Interlocked.Increment(ref _unfinished);
        IWireMessage answer = await pool.Run(request.Address.Job, InTurn, request.IsOnTrial ? pool.Memory : request.Bytes);
        Interlocked.Decrement(ref _unfinished);
        if (answer is StepFailed { Passing: true })
        {
            // Such a step is tried without limit, so it must not be tried in a tight loop.
            await Task.Delay(TimeSpan.FromSeconds(1), CancellationToken.None);
        }

        return answer;
    }

    private IWireMessage Compute(RunStep request, CancellationToken cancellation)
    {
        (UnitAddress address, long start) = (request.Address, Stopwatch.GetTimestamp());
        using Activity? span = Telemetry
            .StartSpan(request.Kernel, request.Trace)
            ?.SetTag("actorgeo.unit", address.Unit)
            .SetTag("actorgeo.step", request.Step);
        try
        {
            cancellation.ThrowIfCancellationRequested();
            JobStorage storage = locate(request);
            IKernel kernel = _kernels.Get(request, catalog, storage);
            StepResult result = kernel.Run(address.Unit, request.Step, storage.Unwrap(request.Input), cancellation);
            Payload output = storage.Wrap(result.Output);
            Payload checkpoint = storage.Wrap(result.Checkpoint);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            Telemetry.StepTime.Record(seconds, KeyValuePair.Create<string, object?>("kernel", request.Kernel));
            return new StepDone(address, request.Step, output, checkpoint, seconds, catalog.InstructionSet);
        }
        catch (Exception fault)
        {
            span?.SetStatus(ActivityStatusCode.Error, fault.Message);
            return new StepFailed(
                address,
                request.Step,
                request.Attempt,
                fault.IsCausedBy<OutOfMemoryException>() ? OutOfMemory : fault.Message[..Math.Min(fault.Message.Length, 2000)],
                fault.IsCausedBy<BlobsAwayException>(),
                StoreSpace.IsLackOfSpace(fault)
            );
        }
    }
}
