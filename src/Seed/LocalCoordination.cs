using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Coordination;
using ActorGeo.Engine.Storage;
using ActorGeo.Engine.Workers;
using Akka.Actor;
using Microsoft.Extensions.DependencyInjection;

namespace ActorGeo.Seed;

/// <summary>Embedded mode: stores a job, and coordinates it over this process's own workers.</summary>
internal sealed class LocalCoordination(ActorSystem system, JobStore store, IAnalysisCatalog catalog, StepRunner runner, ComputePool pool)
{
    public static IServiceCollection AddTo(IServiceCollection services, string storeFolder) =>
        services
            .AddSingleton<Database>(_ => new SqliteDatabase(storeFolder))
            .AddSingleton(provider => new JobStore(provider.GetRequiredService<Database>(), TimeProvider.System))
            .AddSingleton<BlobLocator>(provider => _ => provider.GetRequiredService<JobStore>().Work)
            .AddSingleton<LocalCoordination>();

    /// <summary>Writes the job's results into a folder, and returns its warnings. Steps that the store holds are not run again.</summary>
    public async Task<IReadOnlyList<string>> Run(
        JobPackage package,
        string folder,
        Action<JobProgress> progressed,
        CancellationToken cancellation
    )
    {
        store.Submit(package);
        IActorRef region = system.ActorOf(Props.Create<LocalRegion>(UnitEntity.Props(runner)));
        var workforce = new Workforce(Enum.GetValues<WorkerKind>().ToDictionary(kind => kind, _ => region), () => "")
        {
            Threads = new Dictionary<string, int> { ["local"] = pool.Threads },
        };
        var outcome = new TaskCompletionSource<IReadOnlyList<string>>(TaskCreationOptions.RunContinuationsAsynchronously);
        IActorRef coordinator = system.ActorOf(
            JobCoordinator.Props(() => new JobLedger(package.Id, store, catalog, new Observer(folder, progressed, outcome)), workforce)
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

    private sealed class Observer(string folder, Action<JobProgress> progressed, TaskCompletionSource<IReadOnlyList<string>> outcome)
        : IJobObserver
    {
        public string Starting() => folder;

        public void Progressed(JobProgress progress) => progressed(progress);

        public void Finished(IReadOnlyList<string> warnings) => outcome.TrySetResult(warnings);

        public void Failed(Exception fault) => outcome.TrySetException(fault);

        public void Dispose() => outcome.TrySetCanceled();
    }
}
