using System.Collections.Concurrent;
using ActorGeo.Cli;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Coordination;
using ActorGeo.Engine.Serialization;
using ActorGeo.Tests.Support;
using Microsoft.Extensions.DependencyInjection;

namespace ActorGeo.Tests.Engine;

public sealed class CoordinatorTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly ToyCatalog _toy = new();
    private readonly ConcurrentQueue<JobProgress> _progress = [];

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Units_are_folded_in_order_whenever_they_finish_and_run_on_the_pool_alone()
    {
        var threads = new ConcurrentDictionary<string, bool>();
        _toy.BeforeStep = (unit, _) =>
        {
            threads[Thread.CurrentThread.Name] = true;
            Thread.Sleep(unit == 0 ? 60 : 2);
        };

        Assert.Equal(["mind the gap"], await Run(3));
        Assert.Equal(ToyCatalog.Expected, _toy.Folded);
        Assert.Subset(new HashSet<string> { "compute-0", "compute-1", "compute-2" }, threads.Keys.ToHashSet());
    }

    [Fact]
    public async Task A_step_that_fails_twice_is_tried_again()
    {
        int failures = 0;
        _toy.BeforeStep = (unit, step) => _ = (unit, step) == (2, 1) && ++failures <= 2 ? throw new IOException("flaky") : 0;

        await Run(2);

        Assert.Equal(ToyCatalog.Expected, _toy.Folded);
    }

    [Fact]
    public async Task A_step_that_always_fails_ends_the_job_and_the_next_run_repeats_no_stored_step()
    {
        _toy.BeforeStep = (unit, step) => _ = (unit, step) == (4, 2) ? throw new IOException("broken") : 0;
        JobFailedException fault = await Assert.ThrowsAsync<JobFailedException>(() => Run(1));
        int runs = 0;
        _toy.BeforeStep = (_, _) => Interlocked.Increment(ref runs);
        _progress.Clear();

        await Run(2);

        Assert.Equal("Unit 5 of 'Chains' failed 3 times: broken", fault.Message);
        Assert.Equal(ToyCatalog.Expected, _toy.Folded);
        Assert.InRange(_progress.First().Resumed, 1, 17);
        Assert.Equal(18 + 6 - _progress.First().Resumed, runs);
    }

    [Fact]
    public async Task Every_message_travels_as_MessagePack_and_nothing_falls_back()
    {
        await using var host = new EmbeddedHost();
        Akka.Serialization.Serialization serialization = (await host.Actors()).Serialization;
        (var address, var payload) = (new UnitAddress("job", "stage", 1, WorkerKind.Tile, "worker", "run"), new Payload("hash", null));
        IWireMessage[] messages =
        [
            new RunStep(address, 2, 1, "k/1", "input", payload, "url", "trace", new("s3://bucket", "endpoint", "region"), "files"),
            new ReleaseUnit(address),
            new StepDone(address, 2, payload, payload, 0.5),
            new StepFailed(address, 2, 1, "why", true),
            new EnsureJob("job"),
            new StopJob("job"),
            new DropStep(address, 2),
            new StepStarted(address, 2, 1),
            new WorkerOffer("worker", 2, null, "wide", 9, 8, 1),
        ];

        Assert.Equal(
            typeof(IWireMessage).Assembly.GetTypes().Count(type => type.IsClass && type.IsAssignableTo(typeof(IWireMessage))),
            messages.Length
        );
        Assert.All(messages, message =>
        {
            var serializer = Assert.IsType<WireSerializer>(serialization.FindSerializerFor(message));
            Assert.Equal(message, serializer.FromBinary(serializer.ToBinary(message), serializer.Manifest(message)));
        });
        Assert.Throws<System.Runtime.Serialization.SerializationException>(() => serialization.FindSerializerFor(new Version()));
    }

    private async Task<IReadOnlyList<string>> Run(int threads)
    {
        await using var host = new EmbeddedHost();
        var package = new JobPackage("toy.yaml", "'); DROP TABLE jobs; --", new Dictionary<string, byte[]> { ["a"] = [1] });
        return await host.Run(package, _toy, _scratch["store"], _scratch.Root, threads, _progress.Enqueue, default)
            .WaitAsync(TimeSpan.FromMinutes(2));
    }
}
