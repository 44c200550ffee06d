using System.Diagnostics;
using System.Diagnostics.Metrics;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Clustering;
using ActorGeo.Engine.Hosting;
using ActorGeo.Engine.Workers;
using Akka;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace ActorGeo.Node;

/// <summary>A worker process. It keeps nothing of its own: all that it needs comes with a request, or from the blob store.</summary>
internal static class NodeHost
{
    private static readonly TimeSpan DrainLimit = TimeSpan.FromSeconds(60);

    public static async Task Run(MemberSettings member, int threads, IAnalysisCatalog catalog, CancellationToken stop)
    {
        member.RequireProtection();
        using var http = new HttpClient(
            new SocketsHttpHandler
            {
                SslOptions = member.Tls?.ClientOptions() ?? new(),
                ConnectTimeout = TimeSpan.FromSeconds(5),
                UseProxy = false,
            }
        )
        {
            Timeout = TimeSpan.FromSeconds(60),
        };
        await MemberHost.Run(
            () =>
            {
                WebApplicationBuilder builder = MemberHost.CreateBuilder(
                    WorkerShards.Role,
                    member,
                    services => ActivatorUtilities.CreateInstance<NodeMembership>(services),
                    StartWorkers
                );
                builder
                    .Services.AddSingleton(catalog)
                    .AddSingleton(services => new BlobRoutes(http, services.GetRequiredService<ILogger<BlobRoutes>>()))
                    .AddSingleton<StorageLocator>(services => services.GetRequiredService<BlobRoutes>().Locate)
                    .AddSingleton(_ => new ComputePool(threads, memory: NodeOffer.StepBytes))
                    .AddSingleton<StepRunner>()
                    .AddSingleton<NodeOffer>()
                    .AddSingleton(services => Gauges(services.GetRequiredService<ComputePool>()));
                builder.WebHost.ConfigureKestrel(kestrel => member.Http.Listen(kestrel, _ => { }));
                WebApplication app = builder.Build();
                MemberHost.MapProbes(app, _ => stop.IsCancellationRequested ? "It is draining." : null);
                _ = app.Services.GetRequiredService<Meter>();
                return app;
            },
            stop
        );

        void StartWorkers(ActorSystem system, IActorRegistry registry, IServiceProvider services)
        {
            StepRunner runner = services.GetRequiredService<StepRunner>();
            NodeOffer offer = services.GetRequiredService<NodeOffer>();
            IActorRef beacon = system.ActorOf(Props.Create<Beacon>(WorkerShards.Host(system, UnitEntity.Props(runner)), offer), "beacon");
            CoordinatedShutdown
                .Get(system)
                .AddTask(CoordinatedShutdown.PhaseBeforeServiceUnbind, "drain", () =>
                    stop.IsCancellationRequested ? Drain(beacon, runner) : Task.FromResult(Done.Instance)
                );
        }
    }

    private static Meter Gauges(ComputePool pool)
    {
        var meter = new Meter(Telemetry.Name);
        meter.CreateObservableGauge("actorgeo.node.threads", () => pool.Threads, "{thread}", "The size of the compute pool.");
        meter.CreateObservableGauge("actorgeo.node.threads.busy", () => pool.BusyThreads, "{thread}", "Threads that are running a step.");
        meter.CreateObservableGauge("actorgeo.node.memory.limit", () => pool.Memory, "By", "What its steps may take together.");
        return meter;
    }

    /// <summary>Takes no more steps, and waits for those in hand, and for any that were already on their way.</summary>
    private static async Task<Done> Drain(IActorRef beacon, StepRunner runner)
    {
        beacon.Tell(new Beacon.Drain());
        long start = Stopwatch.GetTimestamp();
        for (int quiet = 0; quiet < 10 && Stopwatch.GetElapsedTime(start) < DrainLimit; quiet = runner.IsIdle ? quiet + 1 : 0)
        {
            await Task.Delay(50);
        }

        return Done.Instance;
    }
}
