using System.Diagnostics;
using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Cluster;

[CollectionDefinition(DisableParallelization = true)]
[Collection(typeof(SoakTests))]
public class SoakTests(ITestOutputHelper output)
{
    [Fact]
    public async Task Over_200_jobs_and_five_minutes_at_full_CPU_no_member_is_unreachable_and_memory_stays_flat()
    {
        Assert.SkipUnless(
            Environment.GetEnvironmentVariable("ACTORGEO_SOAK") == "1",
            "This takes five minutes of every core. Set ACTORGEO_SOAK=1 to run it."
        );
        using var cluster = new LocalCluster();
        using ClusterClient client = cluster.Client();
        Child[] members =
        [
            cluster.StartSeed(),
            cluster.StartNode(Environment.ProcessorCount),
            cluster.StartNode(Environment.ProcessorCount),
        ];
        cluster.AwaitMembers(2);
        JobPackage example = JobPacker.Pack(cluster.Files["job.yaml"]);
        var resident = new List<long[]>();
        (int started, TimeSpan cpuBefore, Stopwatch clock) = (
            0,
            members.Aggregate(TimeSpan.Zero, (sum, member) => sum + member.CpuTime),
            Stopwatch.StartNew()
        );

        await Task.WhenAll(
            Enumerable
                .Range(0, Math.Min(16, 2 * Environment.ProcessorCount))
                .Select(async _ =>
                {
                    for (int seed; (seed = Interlocked.Increment(ref started)) <= 200 || clock.Elapsed.TotalMinutes < 5;)
                    {
                        JobStatus job = await client.Submit(
                            example with
                            {
                                Text = example.Text.Replace("draws: 5000", "draws: 500") + $"seed: {seed}",
                            }
                        );
                        Assert.Equal(JobState.Done, (await client.Events(job.Id).LastAsync()).State);
                        await client.Delete(job.Id);
                        lock (resident)
                        {
                            resident.Add([.. members.Select(member => member.ResidentBytes)]);
                        }
                    }
                })
        );

        double busy = (members.Aggregate(-cpuBefore, (sum, member) => sum + member.CpuTime) / clock.Elapsed) / Environment.ProcessorCount;
        double Megabytes(int member, int quarter) =>
            resident.Skip(quarter * resident.Count / 4).Take(resident.Count / 4).Select(sample => sample[member] / 1e6).Median();
        output.WriteLine($"{resident.Count} jobs in {clock.Elapsed}, {busy:P0} busy. Resident MB by quarter, for the seed and each node:");
        output.WriteLine(
            string.Join(
                '\n',
                members.Select((_, member) => string.Join(' ', Enumerable.Range(0, 4).Select(quarter => $"{Megabytes(member, quarter):0}")))
            )
        );
        Assert.True(busy > 0.7, $"The cores were only {busy:P0} busy, so the test shows nothing.");
        Assert.InRange(members[1].CpuTime / members[2].CpuTime, 0.5, 2);
        Assert.Equal(0, await cluster.Metric("actorgeo_members_unreachable_total"));
        Assert.All(members, member => Assert.DoesNotContain("UNREACHABLE", member.Errors));

        // A job holds about 10 MB on each member, so keeping even a tenth of that would show.
        Assert.All([0, 1, 2], member => Assert.InRange(Megabytes(member, 3), 0, Megabytes(member, 1) + 90));
    }
}
