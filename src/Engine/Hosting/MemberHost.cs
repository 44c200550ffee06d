using ActorGeo.Contracts;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.DistributedData;
using Akka.Hosting;
using Akka.Remote.Transport.DotNetty;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Resources;

namespace ActorGeo.Engine.Hosting;

/// <summary>What seeds and nodes have in common as processes: membership, logs, telemetry, probes, and joining again.</summary>
internal static partial class MemberHost
{
    private const string SystemName = "actorgeo";

    private static readonly TimeSpan RejoinPause = TimeSpan.FromSeconds(2);

    /// <summary>Runs a member until it is asked to stop. When the cluster has downed it, it starts afresh and joins as a new one.</summary>
    /// <remarks>Akka also ends the actor system when a peer refuses its TLS handshake; the pause keeps that from spinning.</remarks>
    public static async Task Run(Func<WebApplication> build, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await using (WebApplication app = build())
            {
                await Serve(app, stop);
            }

            await Task.Delay(RejoinPause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <param name="actors">Starts the role's actors.</param>
    public static WebApplicationBuilder CreateBuilder(
        string role,
        MemberSettings member,
        Action<ActorSystem, IActorRegistry, IServiceProvider> actors
    )
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.Configuration.AddEnvironmentVariables();
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration();
        builder
            .Logging.AddFilter("Microsoft", LogLevel.Warning)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical)
            .AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace)
            .AddJsonConsole(json => (json.TimestampFormat, json.UseUtcTimestamp) = ("o", true));
        AddTelemetry(builder, role);
        builder
            .Services.AddRoutingCore()
            .AddSingleton<IHostLifetime, CallersLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(85))
            .AddAkka(SystemName, (akka, services) =>
                Join(akka.WithEngine(), role, member).WithActors((system, registry) => actors(system, registry, services))
            );
        return builder;
    }

    /// <summary>/healthz answers while the process lives; /readyz, while it is a member and the role's own check holds.</summary>
    public static void MapProbes(WebApplication app, Func<bool> ready)
    {
        app.MapGet("/healthz", () => Results.Text("ok\n")).ExcludeFromDescription();
        app.MapGet("/readyz", (ActorSystem system) =>
                Cluster.Get(system).SelfMember.Status is MemberStatus.Up or MemberStatus.WeaklyUp && ready()
                    ? Results.Text("ok\n")
                    : Results.Text("not ready\n", statusCode: StatusCodes.Status503ServiceUnavailable)
            )
            .ExcludeFromDescription();
    }

    private static async Task Serve(WebApplication app, CancellationToken stop)
    {
        try
        {
            await app.StartAsync(CancellationToken.None);
            ActorSystem system = app.Services.GetRequiredService<ActorSystem>();
            (Address address, string urls) = (Cluster.Get(system).SelfAddress, string.Join(' ', app.Urls));
            Started(app.Logger, address, urls);
            await system.WhenTerminated.WaitAsync(app.Lifetime.ApplicationStopping).WaitAsync(stop);
        }
        catch (OperationCanceledException)
        {
            // The caller has asked to stop; or the host is stopping, because its actor system or a service has ended.
        }

        if (!stop.IsCancellationRequested)
        {
            Rejoining(app.Logger);
        }

        await app.StopAsync(CancellationToken.None);
    }

    private static AkkaConfigurationBuilder Join(AkkaConfigurationBuilder akka, string role, MemberSettings member)
    {
        using var common = new StreamReader(typeof(MemberHost).Assembly.GetManifestResourceStream("cluster.hocon")!);
        string protocol = member.Tls is null ? "akka.tcp" : "akka.ssl.tcp";
        akka.WithActorRefProvider(ProviderSelection.Cluster.Instance)
            .AddHocon(common.ReadToEnd(), HoconAddMode.Prepend)
            .AddHocon(
                $$"""
                akka.remote.dot-netty.tcp {
                  hostname = "{{Endpoint.Resolve(member.Bind)}}"
                  public-hostname = "{{new UriBuilder("tcp", member.Address.Host).Host}}"
                  port = {{member.Address.Port}}
                  enable-ssl = {{(member.Tls is null ? "off" : "on")}}
                }
                akka.cluster.roles = [{{role}}]
                akka.cluster.seed-nodes = [{{string.Join(", ", member.Seeds.Select(seed => $"\"{protocol}://{SystemName}@{seed}\""))}}]
                """,
                HoconAddMode.Prepend
            )
            .AddHocon(
                ClusterSharding
                    .DefaultConfig()
                    .WithFallback(DistributedData.DefaultConfig())
                    .WithFallback(ClusterSingleton.DefaultConfig()),
                HoconAddMode.Append
            );
        return member.Tls is not { } tls
            ? akka
            : akka.AddSetup(
                new DotNettySslSetup(tls.Certificate, suppressValidation: false, requireMutualAuthentication: true, (peer, _, _, _, _) =>
                    tls.Trusts(peer)
                )
            );
    }

    private static void AddTelemetry(WebApplicationBuilder builder, string role)
    {
        OpenTelemetryBuilder telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource.AddService($"actorgeo-{role}", serviceVersion: Product.Version).AddEnvironmentVariableDetector()
            )
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name, "System.Runtime"));
        if (!string.IsNullOrEmpty(builder.Configuration["OTEL_EXPORTER_OTLP_ENDPOINT"]))
        {
            telemetry.WithTracing(tracing => tracing.AddSource(Telemetry.Name)).WithLogging().UseOtlpExporter();
        }
    }

    [LoggerMessage(LogLevel.Information, "Started as {Address}, serving {Urls}")]
    private static partial void Started(ILogger logger, Address address, string urls);

    [LoggerMessage(LogLevel.Warning, "This member is out of the cluster, and will join again as a new one")]
    private static partial void Rejoining(ILogger logger);

    /// <summary>Leaves signals to the caller, who must tell them from the actor system's own end.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
