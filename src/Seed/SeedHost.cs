using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Clustering;
using ActorGeo.Engine.Coordination;
using ActorGeo.Engine.Hosting;
using ActorGeo.Engine.Storage;
using ActorGeo.Seed.Api;
using ActorGeo.Seed.Dashboard;
using Akka.Actor;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using OpenTelemetry.Metrics;

namespace ActorGeo.Seed;

/// <summary>A seed process: the way into the cluster, the coordinators, the API, and the blobs for nodes.</summary>
internal static class SeedHost
{
    public static async Task Run(SeedSettings settings, IAnalysisCatalog catalog, CancellationToken stop)
    {
        settings.Validate();
        using Database database = Database.Open(settings.Store);
        IBlobHome blobs = settings.Blobs.Open(database);
        using var connection = blobs as IDisposable;
        BlobPlace? place = blobs is FolderBlobStore folder ? folder.Offer($"{settings.Member.Address}") : settings.Blobs.Bucket;
        var store = new JobStore(database, blobs, TimeProvider.System);
        await MemberHost.Run(() => Build(settings, store, place, new OpenedCatalog(catalog)), stop);
    }

    private static WebApplication Build(SeedSettings settings, JobStore store, BlobPlace? place, OpenedCatalog catalog)
    {
        var blobs = new BlobPort(settings, store.Blobs);
        WebApplicationBuilder builder = MemberHost.CreateBuilder(JobShards.Role, settings.Member, (system, registry, services) =>
        {
            Workforce workforce = services.GetRequiredService<Workforce>();
            ILogger logger = services.GetRequiredService<ILogger<StoreObserver>>();
            system.ActorOf(Props.Create<Roster>(workforce, services.GetRequiredService<ILogger<Roster>>()), Roster.Name);
            registry.Register<JobShards>(
                JobShards.Host(system, job =>
                    JobCoordinator.Props(() => new JobLedger(job, store, catalog, new StoreObserver(job, store, logger)), workforce)
                )
            );
        });
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Listen(Endpoint.Resolve(settings.Member.Http.Host), settings.Member.Http.Port, api => Secure(api, settings));
            blobs.Listen(kestrel);
        });
        builder
            .Services.AddSingleton(settings)
            .AddSingleton(store)
            .AddSingleton(catalog)
            .AddSingleton(services => new Workforce(WorkerShards.Proxy(services.GetRequiredService<ActorSystem>()), () => blobs.Url, place))
            .AddSingleton<Submissions>()
            .AddSingleton<JobKeeper>()
            .AddHostedService(services => services.GetRequiredService<JobKeeper>())
            .ConfigureHttpJsonOptions(json => ApiJson.Configure(json.SerializerOptions))
            .AddOpenApi(ApiDescription.Configure)
            .ConfigureOpenTelemetryMeterProvider(metrics => metrics.AddPrometheusExporter());

        WebApplication app = builder.Build();
        app.Use(Refusals.Translate);
        app.MapWhen(blobs.Serves, branch => branch.Run(blobs.Handle));
        app.Use(new Gate(settings).Check);
        app.UseRouting();
        MemberHost.MapProbes(app, () => app.Services.GetRequiredService<JobKeeper>().IsStoreUp);
        app.MapPrometheusScrapingEndpoint();
        app.MapOpenApi(ApiDescription.Path);
        JobApi.Map(app);
        DashboardFiles.Map(app);
        return app;
    }

    private static void Secure(ListenOptions api, SeedSettings settings)
    {
        if (settings.Https is not null)
        {
            api.UseHttps(settings.Https);
        }
    }
}
