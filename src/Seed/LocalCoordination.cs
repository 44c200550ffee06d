using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Coordination;
using ActorGeo.Engine.Storage;
using ActorGeo.Engine.Workers;
using Akka.Actor;

namespace ActorGeo.Seed;

/// <summary>Embedded mode: coordinates a stored job over this process's own workers.</summary>
internal sealed class LocalCoordination(ActorSystem system, JobStore store, IAnalysisCatalog catalog, ComputePool pool)
{
    /// <summary>Writes the job's results into a folder, and returns its warnings. Steps that the store holds are not run again.</summary>
    public async Task<IReadOnlyList<string>> Run(
        JobPackage package,
        string folder,
        Action<JobProgress> progressed,
        CancellationToken cancellation
    )
    {
        string job = package.Id;
        var storage = new JobStorage(store.Blobs, job, () => package.Contents.Values);
        var runner = new StepRunner(catalog, _ => storage, pool);
        IActorRef region = system.ActorOf(Props.Create<LocalRegion>(UnitEntity.Props(runner)));
        var workforce = new Workforce(Enum.GetValues<WorkerKind>().ToDictionary(kind => kind, _ => region), () => "")
        {
            Offers = new Dictionary<string, WorkerOffer> { [Workforce.Local] = runner.Offer(Workforce.Local) },
        };
        var outcome = new TaskCompletionSource<IReadOnlyList<string>>(TaskCreationOptions.RunContinuationsAsynchronously);
        var observer = new Observer(folder, store.Blobs.Joiner(job), pool.Threads, progressed, outcome);
        IActorRef coordinator = system.ActorOf(
            JobCoordinator.Props(() => new JobLedger(job, store, catalog, observer, package), workforce)
        );
        try
        {
            return await outcome.Task.WaitAsync(cancellation);
        }
        finally
        {
            system.Stop(coordinator);
            system.Stop(region);
        }
    }

    private sealed class Observer(
        string folder,
        PartJoiner joiner,
        int threads,
        Action<JobProgress> progressed,
        TaskCompletionSource<IReadOnlyList<string>> outcome
    ) : IJobObserver
    {
        public string Starting() => folder;

        public void Progressed(JobProgress progress) => progressed(progress);

        public void Finished(JobOutcome finished)
        {
            Parallel
                .ForEachAsync(finished.Assembled, new ParallelOptions { MaxDegreeOfParallelism = threads }, Join)
                .GetAwaiter()
                .GetResult();
            outcome.TrySetResult(finished.Warnings);
        }

        public void Failed(Exception fault) => outcome.TrySetException(fault);

        public void Dispose() => outcome.TrySetCanceled();

        private async ValueTask Join(AssembledFile file, CancellationToken cancellation)
        {
            string path = Path.Combine(folder, file.Name);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            await using FileStream joined = File.Create(path);
            await joiner.Copy(file.Parts, 0, file.Size, joined.WriteAsync, cancellation);

            // Publishing needs this too, and would wait for one file after another.
            joined.Flush(flushToDisk: true);
        }
    }
}
