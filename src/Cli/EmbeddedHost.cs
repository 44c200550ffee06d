using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Hosting;
using ActorGeo.Engine.Storage;
using ActorGeo.Engine.Workers;
using ActorGeo.Seed;
using Akka.Actor;
using Akka.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace ActorGeo.Cli;

/// <summary>A coordinator and its workers in one process, for one job, on an actor system that opens no port.</summary>
/// <remarks>The actor system takes as long to start as a small job takes to read, so it starts at once, on another thread.</remarks>
internal sealed class EmbeddedHost : IAsyncDisposable
{
    private readonly Task<IHost> _host = Task.Run(Start);
    private Task? _stopped;

    public async Task<ActorSystem> Actors() => (await _host).Services.GetRequiredService<ActorSystem>();

    /// <returns>The job's warnings. Its results are then in <paramref name="results"/>, and the store is closed.</returns>
    public async Task<IReadOnlyList<string>> Run(
        JobPackage package,
        IAnalysisCatalog catalog,
        string storeFolder,
        string results,
        int threads,
        Action<JobProgress> progressed,
        CancellationToken cancellation
    )
    {
        using var database = new SqliteDatabase(storeFolder);
        using var pool = new ComputePool(threads);
        try
        {
            var store = new JobStore(database, new BlobSettings().Open(database), TimeProvider.System);
            store.Submit(package);
            return await new LocalCoordination(await Actors(), store, catalog, pool).Run(package, results, progressed, cancellation);
        }
        finally
        {
            await DisposeAsync();
        }
    }

    public ValueTask DisposeAsync() => new(_stopped ??= Stop());

    private static async Task<IHost> Start()
    {
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings());

        // Nothing reads the log here, and while it stops Akka would write a late warning to the standard output.
        builder.Services.AddAkka("actorgeo", akka => akka.WithEngine().AddHocon("akka.loglevel = OFF", HoconAddMode.Prepend));
        IHost host = builder.Build();
        await host.StartAsync();

        // The job is usually still being read, so this core is free to load what its first stage will need.
        _ = Task.Run(() =>
        {
            SqliteDatabase.Load();
            Packing.Unpack<BlobRange[]>(Packing.Pack<BlobRange[]>([new("", 0, 0)]));
        });
        return host;
    }

    private async Task Stop()
    {
        using IHost host = await _host;
        await host.StopAsync();
    }
}
