using ActorGeo.Analyses;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Workers;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace ActorGeo.Node;

internal static class WorkerHosting
{
    /// <summary>The compute pool, and the kernels that run on it. The host must also have a blob store.</summary>
    public static IServiceCollection AddWorkers(this IServiceCollection services, int threads)
    {
        services.TryAddSingleton<IAnalysisCatalog, AnalysisCatalog>();
        return services.AddSingleton(_ => new ComputePool(threads)).AddSingleton<StepRunner>();
    }

    /// <summary>Chain and tile entities in this process alone.</summary>
    public static AkkaConfigurationBuilder WithLocalWorkers(this AkkaConfigurationBuilder akka, IServiceProvider services) =>
        akka.WithActors(
            (system, registry) =>
                registry.Register<LocalRegion>(
                    system.ActorOf(Props.Create<LocalRegion>(UnitEntity.Props(services.GetRequiredService<StepRunner>())), "workers")
                )
        );
}
