using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using ActorGeo.Contracts;
using ActorGeo.Engine.Clustering;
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

namespace ActorGeo.Engine.Hosting;

/// <summary>What seeds and nodes have in common as processes: membership, logs, telemetry, probes, and joining again.</summary>
internal static partial class MemberHost
{
    private const string SystemName = "actorgeo";

    /// <summary>Between one actor system and the next. It doubles for as long as each lives only a short time.</summary>
    private static readonly TimeSpan LeastPause = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MostPause = TimeSpan.FromSeconds(16);
    private static readonly TimeSpan ShortLife = TimeSpan.FromSeconds(5);

    /// <summary>Requests that wait for the store hold threads of the pool, which adds only about two a second beyond its least.</summary>
    private const int LeastPoolThreads = 32;

    /// <summary>Runs a member until it is asked to stop. When the cluster has downed it, it starts afresh and joins as a new one.</summary>
    /// <remarks>Akka also ends the actor system when a peer refuses its TLS handshake; the pause keeps that from spinning.</remarks>
    public static async Task Run(Func<WebApplication> build, CancellationToken stop)
    {
        ThreadPool.SetMinThreads(Math.Max(LeastPoolThreads, Environment.ProcessorCount), 1);
        TimeSpan pause = LeastPause;
        while (!stop.IsCancellationRequested)
        {
            long start = Stopwatch.GetTimestamp();
            await using (WebApplication app = build())
            {
                await Serve(app, stop);
            }

            pause =
                Stopwatch.GetElapsedTime(start) < ShortLife ? TimeSpan.FromTicks(Math.Min(2 * pause.Ticks, MostPause.Ticks)) : LeastPause;
            await Task.Delay(pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <param name="membership">Makes the role's watch over its place in the cluster.</param>
    /// <param name="actors">Starts the role's actors.</param>
    public static WebApplicationBuilder CreateBuilder(
        string role,
        MemberSettings member,
        Func<IServiceProvider, Membership> membership,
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
        TelemetryExport.Add(builder, role);
        builder
            .Services.AddRoutingCore()
            .AddSingleton<IHostLifetime, CallersLifetime>()
            .Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(85))
            .AddAkka(SystemName, (akka, services) =>
                Join(akka.WithEngine(), role, member).WithActors((system, registry) => actors(system, registry, services))
            )
            .AddSingleton(membership)
            .AddHostedService(services => services.GetRequiredService<Membership>());
        return builder;
    }

    /// <summary>
    /// /healthz fails only when a restart would help, and so never for a missing seed or store. /readyz says why the member cannot
    /// serve. /metrics is for Prometheus.
    /// </summary>
    /// <param name="notReady">The role's own reason, or null.</param>
    public static void MapProbes(WebApplication app, Func<HttpRequest, string?> notReady)
    {
        static IResult Answer(string? fault) =>
            fault is null ? Results.Text("ok\n") : Results.Text($"{fault}\n", statusCode: StatusCodes.Status503ServiceUnavailable);
        app.MapGet("/healthz", (Membership membership) => Answer(membership.IsAlive ? null : "stuck")).ExcludeFromDescription();
        app.MapGet("/readyz", (Membership membership, HttpRequest request) =>
                Answer((membership.NotReady ?? notReady(request)) is { } reason ? $"not ready: {reason}" : null)
            )
            .ExcludeFromDescription();
        app.MapPrometheusScrapingEndpoint();
    }

    private static async Task Serve(WebApplication app, CancellationToken stop)
    {
        ActorSystem system = app.Services.GetRequiredService<ActorSystem>();
        CoordinatedShutdown shutdown = CoordinatedShutdown.Get(system);
        try
        {
            await app.StartAsync(CancellationToken.None);
            (Address address, string urls) = (Cluster.Get(system).SelfAddress, string.Join(' ', app.Urls));
            Started(app.Logger, address, urls);
            await system.WhenTerminated.WaitAsync(app.Lifetime.ApplicationStopping).WaitAsync(stop);
        }
        catch (Exception fault) when (fault is OperationCanceledException || shutdown.ShutdownReason is not null)
        {
            // The caller has asked to stop; or the host is stopping, because its actor system or a service has ended.
        }

        // The reason's type is Akka's own.
        if (shutdown.ShutdownReason?.GetType().Name == "TlsHandshakeFailureReason")
        {
            HandshakeFailed(app.Logger);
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
        IPAddress bound = Endpoint.Resolve(member.Bind);

        // Akka lets the first seed found a cluster whenever the others are silent. Several seeds ask their database instead.
        IEnumerable<Endpoint> seeds = role == JobShards.Role && member.Seeds.Count > 1 ? [] : member.Seeds;
        akka.WithActorRefProvider(ProviderSelection.Cluster.Instance)
            .AddHocon(common.ReadToEnd(), HoconAddMode.Prepend)
            .AddHocon(
                $$"""
                akka.remote.dot-netty.tcp {
                  hostname = "{{bound}}"
                  dns-use-ipv6 = {{(bound.AddressFamily == AddressFamily.InterNetworkV6 ? "on" : "off")}}
                  public-hostname = "{{new UriBuilder("tcp", member.Address.Host).Host}}"
                  port = {{member.Address.Port}}
                  enable-ssl = {{(member.Tls is null ? "off" : "on")}}
                }
                akka.cluster.roles = [{{role}}, {{Protocol.Role}}]
                akka.cluster.app-version = "{{Product.Version}}"
                akka.cluster.seed-nodes = [{{string.Join(", ", seeds.Select(seed => $"\"{protocol}://{SystemName}@{seed}\""))}}]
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
                new DotNettySslSetup(tls.Certificate, suppressValidation: false, requireMutualAuthentication: true, (peer, sent, _, _, _) =>
                    tls.Trusts(peer, sent)
                )
            );
    }

    [LoggerMessage(LogLevel.Information, "Started as {Address}, serving {Urls}")]
    private static partial void Started(ILogger logger, Address address, string urls);

    [LoggerMessage(LogLevel.Warning, "This member is out of the cluster, and will join again as a new one")]
    private static partial void Rejoining(ILogger logger);

    [LoggerMessage(LogLevel.Error, "A TLS handshake with another member failed. Check that all have --tls, from one authority and in date")]
    private static partial void HandshakeFailed(ILogger logger);

    /// <summary>Leaves signals to the caller, who must tell them from the actor system's own end.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
