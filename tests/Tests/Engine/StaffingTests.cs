using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Coordination;

namespace ActorGeo.Tests.Engine;

public class StaffingTests
{
    [Fact]
    public void A_worker_gets_only_the_kernels_that_it_has()
    {
        var staffing = new Staffing("wide", null, 1);
        WorkerOffer[] unable = [Offer("released") with { Kernels = null }, Offer("older") with { Kernels = ["k/1"] }];

        Assert.Equal("released 0, older 0, newer 4", Threads(staffing, 0, [.. unable, Offer("newer")]));
        Assert.Contains("No node has the kernel 'k/2'", Choose(staffing, 0, unable).Waiting);
        Assert.Contains("No node is ready", Choose(staffing, 0, Offer("draining") with { Threads = 0 }).Waiting);
    }

    [Fact]
    public void A_worker_runs_as_many_steps_as_its_memory_holds()
    {
        var staffing = new Staffing("wide", null, bytesPerThread: 100_000_000);
        static WorkerOffer With(int megabytes) => Offer($"mb{megabytes}") with { MemoryLimit = megabytes * 1_000_000L };

        Assert.Equal("mb60 0, mb250 2, mb900 4", Threads(staffing, 0, With(60), With(250), With(900)));
        Assert.Equal("mb40 0, mb60 1", Threads(staffing, 0, With(40), With(60)));
        Assert.Contains("needs about 100 MB, and the largest node can spare 40 MB", Choose(staffing, 0, With(40)).Waiting);
    }

    [Theory]
    [InlineData(null, 8, "w 4, n 0")]
    [InlineData(null, 9, "w 0, n 9")]
    [InlineData("narrow", 1, "w 0, n 1")]
    public void A_job_takes_the_width_of_its_stored_steps_or_its_seeds_unless_another_has_over_twice_the_threads(
        string stored,
        int narrowThreads,
        string expected
    ) => Assert.Equal(expected, Threads(new("wide", stored, 1), 0, Offer("w"), Offer("n", "narrow") with { Threads = narrowThreads }));

    [Fact]
    public void A_job_changes_its_width_only_after_waiting_beside_idle_nodes()
    {
        var staffing = new Staffing("wide", "wide", 1);
        WorkerOffer narrow = Offer("n", "narrow");
        Choose(staffing, 0);

        Assert.Contains("began on nodes with wide", Choose(staffing, 100, narrow).Waiting);
        Assert.Equal("n 0", Threads(staffing, 99 + Staffing.WidthPatience, narrow));
        Assert.Equal("n 4", Threads(staffing, 100 + Staffing.WidthPatience, narrow));
        Assert.Equal("n 4, w 0", Threads(staffing, 200, narrow, Offer("w")));
    }

    private static WorkerOffer Offer(string worker, string set = "wide") => new(worker, 4, ["k/2"], set, long.MaxValue);

    private static Crew Choose(Staffing staffing, double now, params WorkerOffer[] offers) =>
        staffing.Choose(offers.ToDictionary(offer => offer.Worker), "k/2", now);

    private static string Threads(Staffing staffing, double now, params WorkerOffer[] offers) =>
        string.Join(", ", Choose(staffing, now, offers).Threads.Select(worker => $"{worker.Key} {worker.Value}"));
}
