using ActorGeo.Engine.Workers;
using Microsoft.Extensions.DependencyInjection;

namespace ActorGeo.Node;

internal static class WorkerHosting
{
    /// <summary>The compute pool, and what runs on it. The host must also have a catalog and a blob locator.</summary>
    public static IServiceCollection AddWorkers(this IServiceCollection services, int threads) =>
        services.AddSingleton(_ => new ComputePool(threads)).AddSingleton<StepRunner>();
}
