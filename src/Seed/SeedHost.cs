using System.Data.Common;
using System.Diagnostics.Metrics;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine;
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
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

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
        SeedRegister? register = settings.Member.Seeds.Count > 1 ? new(database) : null;
        using var scratch = new ScratchFolder();
        using Meter gauges = Gauges(store);
        await MemberHost.Run(() => Build(settings, store, register, place, scratch, new OpenedCatalog(catalog)), stop);
    }

    private static WebApplication Build(
        SeedSettings settings,
        JobStore store,
        SeedRegister? register,
        BlobPlace? place,
        ScratchFolder scratch,
        OpenedCatalog catalog
    )
    {
        SeedMembership Watch(IServiceProvider services) =>
            new(services.GetRequiredService<ActorSystem>(), register, services.GetRequiredService<ILogger<SeedMembership>>());
        var blobs = new BlobPort(settings, store.Blobs);
        WebApplicationBuilder builder = MemberHost.CreateBuilder(JobShards.Role, settings.Member, Watch, (system, registry, services) =>
        {
            Workforce workforce = services.GetRequiredService<Workforce>();
            ILogger logger = services.GetRequiredService<ILogger<StoreObserver>>();
            JobLedger Ledger(string job) => new(job, store, catalog, new StoreObserver(job, store, scratch, workforce, logger));
            system.ActorOf(Props.Create<Roster>(workforce, services.GetRequiredService<ILogger<Roster>>()), Roster.Name);
            registry.Register<JobShards>(JobShards.Host(system, job => JobCoordinator.Props(() => Ledger(job), workforce)));
        });
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            settings.Member.Http.Listen(kestrel, api => Secure(api, settings));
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
            .AddOpenApi(ApiDescription.Configure);

        WebApplication app = builder.Build();
        app.Use(new Refusals(store.Space).Translate);
        app.MapWhen(blobs.Serves, branch => branch.Run(blobs.Handle));
        app.Use(new Gate(settings).Check);
        app.UseRouting();
        MemberHost.MapProbes(app, request => NotReady(request, app.Services.GetRequiredService<JobKeeper>(), store));
        app.MapOpenApi(ApiDescription.Path);
        JobApi.Map(app);
        DashboardFiles.Map(app);
        return app;
    }

    /// <summary>
    /// A full seed must still get the requests that make room, so a probe that decides its traffic asks for exclude=space.
    /// </summary>
    private static string? NotReady(HttpRequest request, JobKeeper keeper, JobStore store) =>
        !keeper.IsStoreUp ? "The job store does not answer."
        : !request.Query["exclude"].Contains("space") && store.Space.IsFull ? StoreSpace.Message
        : null;

    private static Meter Gauges(JobStore store)
    {
        Measurement<double>[] Backlog()
        {
            try
            {
                return [new(store.Backlog().Seconds)];
            }
            catch (DbException)
            {
                // No figure is better than a zero, on which an autoscaler would act.
                return [];
            }
        }

        var meter = new Meter(Telemetry.Name);
        meter.CreateObservableGauge("actorgeo.backlog", Backlog, "s", "The estimated CPU time that all active jobs still need.");
        meter.CreateObservableGauge("actorgeo.store.full", () => store.Space.IsFull ? 1 : 0, null, "1 while jobs wait for room.");
        return meter;
    }

    private static void Secure(ListenOptions api, SeedSettings settings)
    {
        if (settings.Https is not null)
        {
            api.UseHttps(settings.Https.ServerOptions());
        }
    }
}
