using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

[Slow]
public class NodeFaultTests
{
    [Fact]
    public async Task One_two_and_three_nodes_give_the_bytes_of_the_embedded_run()
    {
        using var cluster = new LocalCluster();
        using ClusterClient client = cluster.Client();
        string job = cluster.Files.Write("short.yaml", File.ReadAllText(cluster.Files["job.yaml"]).Replace("draws: 5000", "draws: 1500"));
        cluster.StartSeed();
        cluster.Command("run", job, "--out", cluster.Files["here"]).AssertExit(0);
        var steps = new List<double>();
        for (int nodes = 1; nodes <= 3; nodes++)
        {
            cluster.StartNode();
            cluster.AwaitMembers(nodes);
            cluster.Command("run", job, "--cluster", cluster.Url(), "--out", cluster.Files[$"on{nodes}"]).AssertExit(0);

            new Results(cluster.Files[$"on{nodes}"]).AssertSameBytesAs(new Results(cluster.Files["here"]));
            Assert.Equal(new Deleted(1), await client.DeleteOlderThan(0));
            steps.Add(await cluster.Metric("actorgeo_unit_duration_seconds_count"));
        }

        // Three nodes ran no more steps than one did.
        Assert.Equal([steps[0], 2 * steps[0], 3 * steps[0]], steps);
        Assert.InRange(steps[0], 10, 40);
    }

    [Fact]
    public async Task A_job_survives_kill_9_of_the_oldest_node()
    {
        using var cluster = new LocalCluster();
        cluster.StartSeed();
        Child oldest = cluster.StartNode();
        cluster.AwaitMembers(1);
        cluster.StartNode();
        cluster.AwaitMembers(2);

        cluster.Survive(oldest.Kill);

        Assert.InRange(await cluster.Metric("actorgeo_unit_retries_total"), 1, 100);
        Assert.Equal(0, await cluster.Metric("actorgeo_units_pending"));
    }

    [Fact]
    public void A_job_survives_kill_9_of_all_nodes()
    {
        using var cluster = new LocalCluster();
        cluster.StartSeed();
        Child[] nodes = [cluster.StartNode(), cluster.StartNode()];
        cluster.AwaitMembers(2);

        cluster.Survive(() =>
        {
            Array.ForEach(nodes, node => node.Kill());
            cluster.StartNode(2);
        });
    }

    [Fact]
    public void A_paused_node_comes_back_as_a_new_member_and_finishes_the_job()
    {
        using var cluster = new LocalCluster();
        Child seed = cluster.StartSeed(),
            node = cluster.StartNode(2);
        cluster.AwaitMembers(1);

        cluster.Survive(() =>
        {
            node.Signal("STOP");
            seed.AwaitError("SBR took decision");
            node.Signal("CONT");
        });

        Assert.Contains("will join again", node.Errors);
    }

    [Fact]
    public async Task A_node_that_joins_gets_work_and_one_that_gets_SIGTERM_drains()
    {
        using var cluster = new LocalCluster { WithToys = true };
        using ClusterClient client = cluster.Client();
        cluster.StartSeed();
        Child leaving = cluster.StartNode();
        cluster.AwaitMembers(1);
        JobStatus job = await client.Submit(LocalCluster.Toy(12, 2500));
        cluster.AwaitJob(job.Id, status => status.Progress?.Done > 0);

        leaving.Signal("TERM");
        leaving.AssertExit(0);
        int doneAtExit = cluster.AwaitJob(job.Id, status => status.Progress.Done > 1).Progress.Done;
        Child joining = cluster.StartNode(12);
        cluster.AwaitJob(job.Id, status => status.State == JobState.Done);
        await new ResultDownload(client, job.Id, null).Into(cluster.Files["out"], null, default);

        Assert.InRange(doneAtExit, 2, 11);
        Assert.Equal(
            [leaving.Id, joining.Id],
            File.ReadAllLines(cluster.Files["out/workers.txt"]).Select(line => int.Parse(line, null)).Distinct()
        );
        Assert.Equal(0, await cluster.Metric("actorgeo_unit_retries_total"));
    }
}
