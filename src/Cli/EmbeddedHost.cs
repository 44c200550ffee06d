using ActorGeo.Client;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Hosting;
using ActorGeo.Node;
using ActorGeo.Seed;
using Akka.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ActorGeo.Cli;

/// <summary>A coordinator and its workers in one process, on an actor system that opens no port.</summary>
internal static class EmbeddedHost
{
    /// <returns>The job's warnings. Its results are then in the folder's staging area.</returns>
    public static async Task<IReadOnlyList<string>> Run(
        JobPackage package,
        IAnalysisCatalog catalog,
        OutputFolder folder,
        int threads,
        Action<JobProgress> progressed,
        CancellationToken cancellation
    )
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());
        LocalCoordination
            .AddTo(builder.Services.AddSingleton(catalog), folder.Work)
            .AddWorkers(threads)
            .AddAkka("actorgeo", akka => akka.WithEngine());
        using IHost host = builder.Build();
        await host.StartAsync(CancellationToken.None);
        try
        {
            return await host.Services.GetRequiredService<LocalCoordination>().Run(package, folder.Staging, progressed, cancellation);
        }
        finally
        {
            await host.StopAsync(CancellationToken.None);
        }
    }
}
