using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

[Slow]
public class SeedFaultTests
{
    [Fact]
    public void Jobs_and_their_client_ride_out_kill_9_of_the_only_seed()
    {
        using var cluster = new LocalCluster();
        using ClusterClient client = cluster.Client();
        Child seed = cluster.StartSeed();
        cluster.StartNode(2);
        cluster.AwaitMembers(1);
        string small = cluster.Files.Write("small.yaml", "kind: bayes\ndata: stations.csv\nmcmc: {draws: 100}\nresponses: [io ~ 1]");
        JobStatus acknowledged = null;

        Child run = cluster.Survive(() =>
        {
            acknowledged = Task.Run(() => client.Submit(JobPacker.Pack(small))).GetAwaiter().GetResult();
            seed.Kill();
            cluster.StartSeed();
        });

        Assert.Matches(@"(?s)does not answer.*Sampling: \d+ of \d+, resumed", run.Errors);
        Assert.Equal(JobState.Done, cluster.AwaitJob(acknowledged.Id, job => !job.IsActive).State);
    }

    [Fact]
    public void A_job_survives_the_loss_of_its_coordinators_seed_among_three()
    {
        using var postgres = new Postgres();
        using var cluster = new LocalCluster(3) { Variables = { ["ACTORGEO_STORE"] = postgres.Connection } };
        Child[] seeds = [cluster.StartSeed(0), cluster.StartSeed(1), cluster.StartSeed(2)];
        cluster.StartNode(2);
        Assert.All([0, 1, 2], seed => cluster.AwaitMembers(1, 3, seed));
        Child submit = cluster.Command("submit", ReferenceJob.Write(cluster.Files), "--cluster", cluster.Url(1));
        submit.AssertExit(0);
        cluster.AwaitJob(submit.Output, job => job.Progress?.Done > 0);
        int coordinator = Array.FindIndex(seeds, seed => seed.Errors.Contains("Coordinating job")),
            other = (coordinator + 1) % 3;

        seeds[coordinator].Kill();

        Assert.Equal(JobState.Done, cluster.AwaitJob(submit.Output, job => !job.IsActive, other).State);
        cluster.Command("fetch", submit.Output, "--cluster", cluster.Url(other), "--out", cluster.Files["out"]).AssertExit(0);
        ReferenceJob.AssertResults(cluster.Files["out"]);
        Assert.Contains(seeds.Where((_, seed) => seed != coordinator), seed => seed.Errors.Contains("Coordinating job"));
        cluster.StartSeed(coordinator);
        cluster.AwaitMembers(1, 3, coordinator);
    }

    [Fact]
    public async Task A_seed_that_keeps_jobs_for_a_time_deletes_those_that_ended_before()
    {
        using var cluster = new LocalCluster { WithToys = true };
        using ClusterClient client = cluster.Client();
        Child seed = cluster.StartSeed();
        cluster.AwaitMembers(0);
        JobStatus waiting = await client.Submit(LocalCluster.Toy(1, 1));
        await client.Cancel((await client.Submit(LocalCluster.Toy(2, 1))).Id);
        seed.Signal("TERM");
        seed.AssertExit(0);

        cluster.StartSeed(0, "--keep-days", "0").AwaitError("Deleted 1 old jobs");
        cluster.AwaitMembers(0);

        Assert.Equal(waiting.Id, Assert.Single(await client.List()).Id);
    }

    [Fact]
    public void A_job_survives_a_crash_of_PostgreSQL()
    {
        using var postgres = new Postgres();
        using var cluster = new LocalCluster { Variables = { ["ACTORGEO_STORE"] = postgres.Connection } };
        Child seed = cluster.StartSeed();
        cluster.StartNode(2);
        cluster.AwaitMembers(1);

        cluster.Survive(() =>
        {
            postgres.Stop();

            // Whichever meets the outage first: the coordinator, or a node that leaves a blob.
            seed.AwaitError("waits for the store|failed on .*503");
            postgres.Start();
        });
    }
}
