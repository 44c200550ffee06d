using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

[Slow]
public class MembershipTests
{
    [Fact]
    public async Task Nodes_whose_only_seed_gets_SIGTERM_are_alive_but_not_ready_and_join_the_next_even_after_a_pause()
    {
        using var cluster = new LocalCluster { WithToys = true };
        using ClusterClient client = cluster.Client();
        string probes = $"http://127.0.0.1:{LocalCluster.FreePort()}";
        Child seed = cluster.StartSeed();
        cluster.StartNode(1, "--http", new Uri(probes).Authority);
        Child paused = cluster.StartNode();
        cluster.AwaitMembers(2);
        Child.Until(() => LocalCluster.Probe($"{probes}/readyz").Status == 200, () => "The node is not ready.");

        seed.Signal("TERM");
        seed.AssertExit(0);

        Child.Until(() => LocalCluster.Probe($"{probes}/readyz").Text.Contains("No seed has let it"), () => "The node stays where it was.");
        Assert.Equal((200, 503), (LocalCluster.Probe($"{probes}/healthz").Status, LocalCluster.Probe($"{probes}/readyz").Status));
        seed = cluster.StartSeed();
        cluster.AwaitMembers(2);
        string job = (await client.Submit(LocalCluster.Toy(400, 100))).Id;
        int done = cluster.AwaitJob(job, status => status.Progress?.Done > 0).Progress.Done;

        paused.Signal("STOP");
        Thread.Sleep(800);
        seed.Signal("TERM");
        seed.AssertExit(0);
        cluster.StartSeed();
        paused.Signal("CONT");

        cluster.AwaitMembers(2);
        cluster.AwaitJob(job, status => status.State == JobState.Done || status.Progress is { Resumed: > 0 } now && now.Done > now.Resumed);
        Assert.InRange((await client.Status(job)).Progress.Done, done + 1, 400);
    }

    [Fact]
    public void Any_seed_can_found_the_cluster_and_one_that_slept_through_the_founding_of_another_joins_that()
    {
        using var postgres = new Postgres();
        using var cluster = new LocalCluster(3) { Variables = { ["ACTORGEO_STORE"] = postgres.Connection } };
        Child sleeper = cluster.StartSeed(2);
        cluster.AwaitMembers(0, 1, asking: 2);

        sleeper.Signal("STOP");
        Child founder = cluster.StartSeed(1);
        founder.AwaitError("this one founds it");
        cluster.AwaitMembers(0, 1, asking: 1);
        sleeper.Signal("CONT");

        Assert.All([1, 2], seed => cluster.AwaitMembers(0, 2, seed));
        Assert.Contains("has a cluster that is older than this one", sleeper.Errors);
        Assert.DoesNotContain("starts afresh", founder.Errors);
    }
}
