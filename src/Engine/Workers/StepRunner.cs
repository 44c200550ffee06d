using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Storage;

namespace ActorGeo.Engine.Workers;

/// <summary>
/// Runs steps on a node's compute pool, and keeps the kernels of the latest stages, so that a stage's input is fetched once.
/// </summary>
internal sealed class StepRunner(IAnalysisCatalog catalog, IBlobStore blobs, ComputePool pool)
{
    private const int CachedKernels = 8;

    private readonly OrderedDictionary<(string Kernel, string Input), Lazy<IKernel>> _kernels = [];

    /// <summary>The answer for the coordinator: <see cref="StepDone"/> or <see cref="StepFailed"/>.</summary>
    public Task<IWireMessage> Run(RunStep request, CancellationToken cancellation) => pool.Run<IWireMessage>(request.Address.Job, () =>
        {
            string job = request.Address.Job;
            try
            {
                cancellation.ThrowIfCancellationRequested();
                StepResult result = Kernel(request).Run(request.Address.Unit, request.Step, blobs.Unwrap(job, request.Input), cancellation);
                return new StepDone(request.Address, request.Step, blobs.Wrap(job, result.Output), blobs.Wrap(job, result.Checkpoint));
            }
            catch (Exception fault)
            {
                return new StepFailed(
                    request.Address,
                    request.Step,
                    request.Attempt,
                    fault.Message[..Math.Min(fault.Message.Length, 2000)]
                );
            }
        });

    private IKernel Kernel(RunStep request)
    {
        (string, string) key = (request.Kernel, request.StageInput);
        Lazy<IKernel>? kernel;
        lock (_kernels)
        {
            _kernels.Remove(key, out kernel);
            _kernels.Add(
                key,
                kernel ??= new(() => catalog.OpenKernel(request.Kernel, blobs.GetBlob(request.Address.Job, request.StageInput)))
            );
            if (_kernels.Count > CachedKernels)
            {
                _kernels.RemoveAt(0);
            }
        }

        try
        {
            return kernel.Value;
        }
        catch
        {
            lock (_kernels)
            {
                _kernels.Remove(key);
            }

            throw;
        }
    }
}
