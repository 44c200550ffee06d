using ActorGeo.Analyses;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Coordination;
using ActorGeo.Engine.Storage;
using ActorGeo.Engine.Workers;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace ActorGeo.Seed;

/// <summary>Stores a job, and coordinates it over this process's own workers.</summary>
internal sealed class LocalCoordination(
    ActorSystem system,
    ActorRegistry registry,
    IJobStore store,
    IAnalysisCatalog catalog,
    ComputePool pool
)
{
    public static IServiceCollection AddTo(IServiceCollection services, string storePath)
    {
        services.TryAddSingleton<IAnalysisCatalog, AnalysisCatalog>();
        return services
            .AddSingleton<IJobStore>(_ => new SqliteJobStore(storePath))
            .AddSingleton<IBlobStore>(provider => provider.GetRequiredService<IJobStore>())
            .AddSingleton<LocalCoordination>();
    }

    /// <summary>Writes the job's results into a folder, and returns its warnings. Steps that the store holds are not run again.</summary>
    public async Task<IReadOnlyList<string>> Run(
        JobPackage package,
        string folder,
        Action<JobProgress> progressed,
        CancellationToken cancellation
    )
    {
        store.PutJob(package);
        var observer = new Observer(progressed);
        IActorRef coordinator = system.ActorOf(
            Props.Create<JobCoordinator>(
                package.Id,
                new JobLedger(package.Id, store, catalog, folder),
                registry.Get<LocalRegion>(),
                new Dictionary<string, int> { ["local"] = pool.Threads },
                observer
            )
        );
        try
        {
            return await observer.Outcome.Task.WaitAsync(cancellation);
        }
        finally
        {
            system.Stop(coordinator);
        }
    }

    private sealed class Observer(Action<JobProgress> progressed) : IJobObserver
    {
        public TaskCompletionSource<IReadOnlyList<string>> Outcome { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public void Progressed(JobProgress progress) => progressed(progress);

        public void Finished(IReadOnlyList<string> warnings) => Outcome.TrySetResult(warnings);

        public void Failed(Exception fault) => Outcome.TrySetException(fault);
    }
}
