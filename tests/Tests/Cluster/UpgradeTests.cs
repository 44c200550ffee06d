using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

/// <summary>Rolling updates from the released build, whose actorgeo.dll is named by ACTORGEO_EARLIER.</summary>
[Slow]
public class UpgradeTests
{
    [Fact]
    public async Task A_job_that_the_release_began_is_finished_after_its_seeds_and_then_its_node_are_replaced()
    {
        string earlier = Earlier();
        using var postgres = new Postgres();
        using var cluster = new LocalCluster(2) { Program = earlier, Variables = { ["ACTORGEO_STORE"] = postgres.Connection } };
        using ClusterClient client = cluster.Client(1);
        Child[] seeds = [cluster.StartSeed(0), cluster.StartSeed(1)];
        Child oldNode = cluster.StartNode();
        cluster.AwaitMembers(1, 2);
        cluster.Program = null;
        Child newNode = cluster.StartNode(2);
        newNode.AwaitError("runs ActorGeo 0.1.0, which cannot work with");

        // With these priors, the two builds mean the same by the job.
        string path = ReferenceJob.Write(cluster.Files);
        File.WriteAllText(
            path,
            File.ReadAllText(path).Replace("classes:", "priors: {phi: [1e-5, 1e-3], variance: {range: [-2, 3]}}, classes:")
        );
        Child run = cluster.Command("run", path, "--cluster", cluster.Url(1), "--out", cluster.Files["out"]);
        run.AwaitError(ReferenceJob.UnderWay);
        newNode.Kill();
        foreach (int seed in new[] { 1, 0 })
        {
            seeds[seed].Signal("TERM");
            seeds[seed].AssertExit(0);
            seeds[seed] = cluster.StartSeed(seed);
            Child.Until(() => LocalCluster.Probe($"{cluster.Url(seed)}/readyz").Status == 200, () => seeds[seed].Errors);
        }

        // The old node was left behind, as it is when any seed of its release stops. Started again, it joins and gets no work.
        oldNode.Kill();
        cluster.Program = earlier;
        oldNode = cluster.StartNode();
        cluster.Program = null;
        seeds[1].AwaitError("runs ActorGeo 0.1.0, which cannot work with");
        run.AwaitError("No node has the kernel");
        MemberInfo node = (await client.Members()).Single(member => member.Role == "node");
        Assert.Equal(("0.1.0", 0), (node.Version, node.Threads));
        oldNode.Signal("TERM");
        cluster.StartNode(2);

        run.AssertExit(0);
        new Results(cluster.Files["out"]).AssertSameBytesAs(Results.RunFile(path, cluster.Files["here"]));
    }

    [Theory]
    [InlineData("vecchia: 20")]
    [InlineData("vecchia: 0")]
    public void Chains_that_the_release_began_on_many_observations_are_continued_and_not_sampled_anew(string algebra)
    {
        using var files = new Scratch();
        var random = new Random(1);
        IEnumerable<Site> sites = Enumerable.Range(0, 510).Select(_ => new Site(random.NextDouble(), random.NextDouble()));
        files.Write("many.csv", "x,y,z\n" + string.Concat(sites.Select(s => $"{s.X},{s.Y},{Math.Sin(6 * s.X) + random.NextDouble()}\n")));
        string job = files.Write(
            "many.yaml",
            $"kind: bayes\ndata: {{file: many.csv, crs: none}}\nfamily: exponential\nvalidate: none\n{algebra}\n"
                + "mcmc: {chains: 3, warmup: 100, draws: 200}\n"
                + "responses: [{formula: z ~ 1, priors: {phi: [0.5, 20], variance: {range: [-2, 3]}}}]"
        );
        using (var begun = new Child(Child.Dotnet, [Earlier(), "run", job, "--out", files["out"], "--threads", "1"]))
        {
            begun.AwaitError("Sampling: [1-9]");
            begun.Kill();
        }

        using var run = Child.ActorGeo("run", job, "--out", files["out"]);

        run.AssertExit(0);
        Assert.Matches("Sampling: [1-9].*resumed", run.Errors);
        Assert.DoesNotContain("Warming up", run.Errors);
        Assert.Equal(600, new Results(files["out"]).Rows("draws.csv").Count);
    }

    private static string Earlier()
    {
        string earlier = Environment.GetEnvironmentVariable("ACTORGEO_EARLIER");
        Assert.SkipWhen(string.IsNullOrEmpty(earlier), "Set ACTORGEO_EARLIER to the actorgeo.dll of the released build.");
        return earlier;
    }
}
