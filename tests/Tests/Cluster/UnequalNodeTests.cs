using System.Runtime.Intrinsics.X86;
using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

[Slow]
public class UnequalNodeTests
{
    [Fact]
    public async Task A_job_avoids_a_node_that_lacks_its_kernel_one_that_is_short_of_memory_and_one_that_is_slow()
    {
        using var cluster = new LocalCluster { WithToys = true };
        using ClusterClient client = cluster.Client();
        cluster.StartSeed();
        Child lacking = cluster.StartNodeWith("TOY_LACKS", "toy.wait/1", threads: 4);
        cluster.AwaitMembers(1);
        string first = (await client.Submit(LocalCluster.Toy(9, 10))).Id;
        cluster.AwaitJob(first, job => job.Outlook?.Waiting?.Contains("No node has the kernel 'toy.wait/1'") == true);

        Child small = cluster.StartNodeWith("DOTNET_GCHeapHardLimit", "0x6400000", threads: 2);
        Assert.Equal([small.Id], (await cluster.Finish(LocalCluster.Toy(9, 10))).Workers);
        Child sound = cluster.StartNode();
        cluster.AwaitMembers(3);
        string name = (await client.Members()).Single(member => member.MemoryLimitBytes == 100 << 20).Address;

        // A job that says what it needs never goes there. One that does not finds out, and names the node.
        (JobStatus honest, int[] workers) = await cluster.Finish(LocalCluster.Toy(8, 100, claimedMegabytes: 150, takenMegabytes: 150));
        Assert.Equal((sound.Id, 0), (workers.Single(), honest.Warnings.Count));
        (JobStatus modest, workers) = await cluster.Finish(LocalCluster.Toy(8, 100, takenMegabytes: 150));
        Assert.Equal([sound.Id], workers);
        Assert.Matches($@"The node {name} failed \d+ .* out of memory", Assert.Single(modest.Warnings));
        Assert.Contains("out of memory", (await client.Members()).Single(member => member.Address == name).Note);

        // Each step would take this node an hour.
        Array.ForEach([lacking, small], node => node.Signal("TERM"));
        cluster.StartNodeWith("TOY_SLOWDOWN", "36000", threads: 3);
        Array.ForEach([lacking, small], node => node.AssertExit(0));
        cluster.AwaitMembers(2);
        double before = await cluster.Metric("actorgeo_unit_copies_total");
        Assert.Equal([sound.Id], (await cluster.Finish(LocalCluster.Toy(4, 100))).Workers);
        Assert.Equal(3, await cluster.Metric("actorgeo_unit_copies_total") - before);
        Child.Until(() => client.Members().Result.All(member => member.BusyThreads is null or 0), () => "The slow copies go on.");
    }

    [Fact]
    public async Task A_unit_that_kills_its_node_fails_its_own_job_after_four_deaths_and_no_other()
    {
        using var cluster = new LocalCluster { WithToys = true };
        using ClusterClient client = cluster.Client();
        cluster.StartSeed();
        cluster.AwaitMembers(0);
        string bystander = (await client.Submit(LocalCluster.Toy(2, 2000))).Id;
        string killer = (await client.Submit(LocalCluster.Toy(1, -2))).Id;
        string[] address = ["--port", $"{LocalCluster.FreePort()}"];
        List<Child> nodes = [cluster.StartNode(3, address)];

        JobStatus failed = cluster.AwaitJob(killer, job =>
        {
            nodes.AddRange(nodes[^1].HasExited ? [cluster.StartNode(3, address)] : []);
            return !job.IsActive;
        });

        Assert.StartsWith(
            $"Unit 1 of 'Waiting' was running on 4 nodes as they died, and alone on the last: 127.0.0.1:{address[1]}.",
            failed.Error
        );
        Assert.Equal(JobState.Done, cluster.AwaitJob(bystander, job => !job.IsActive).State);
        Assert.InRange(nodes.Count(node => node.HasExited), 4, 5);
    }

    [Fact]
    public void A_job_keeps_to_one_vector_width_and_says_so_when_that_is_not_its_seeds()
    {
        Assert.SkipUnless(Avx2.IsSupported, "This processor has only one vector width.");
        using var cluster = new LocalCluster();
        cluster.StartSeed();
        cluster.StartNodeWith("DOTNET_EnableAVX2", "0");
        Child wide = cluster.StartNode();
        cluster.AwaitMembers(2);
        Results Run(string job)
        {
            cluster.Command("run", job, "--cluster", cluster.Url(), "--out", job + "-out").AssertExit(0);
            return new(job + "-out");
        }

        string job = cluster.Files["krige.yaml"];
        Results mixed = Run(job);
        wide.Signal("TERM");
        wide.AssertExit(0);
        Results narrow = Run(cluster.Files["variogram.yaml"]);

        mixed.AssertSameBytesAs(Results.RunFile(job, cluster.Files["here"]));
        static string Sets(Results results) => string.Join(" and ", results.Record.GetProperty("unit_instruction_sets").EnumerateArray());
        Assert.Equal(mixed.Record.GetProperty("instruction_set").GetString(), Sets(mixed));
        Assert.DoesNotContain("Units ran on", mixed.Warnings);
        Assert.Equal("X64, 128-bit vectors", Sets(narrow));
        Assert.Contains("Units ran on X64, 128-bit vectors", narrow.Warnings);
    }
}
