using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

/// <summary>docs/operations.md says how to start longer runs of these.</summary>
[Slow]
public class ChaosTests(ITestOutputHelper output)
{
    [Fact]
    public async Task No_schedule_of_faults_loses_a_job_changes_a_byte_or_needs_a_hand()
    {
        Child.RequireRoot();
        Array.ForEach(["ip", "nft", "curl", "kubectl"], tool => Child.Require(tool));
        Postgres.Require();
        int[] range = [.. (Environment.GetEnvironmentVariable("ACTORGEO_CHAOS") ?? "1-2").Split('-').Select(Number)];
        ILookup<int, int> bySeeds = Enumerable.Range(range[0], range[^1] - range[0] + 1).ToLookup(ChaosCluster.SeedsOf);
        var failures = new ConcurrentQueue<string>();
        int midJob = 0;

        // A schedule mostly waits, so a long run has several clusters of each size. One that fails is replaced.
        void Serve(int seeds, ConcurrentQueue<int> schedules)
        {
            ChaosCluster cluster = null;
            while (schedules.TryDequeue(out int schedule))
            {
                (string plan, var clock) = ("", Stopwatch.StartNew());
                Exception fault = Record.Exception(() =>
                    Interlocked.Add(ref midJob, (cluster ??= new(seeds)).Run(schedule, text => plan = text) ? 1 : 0)
                );
                output.WriteLine($"{schedule} {(fault is null ? "passed" : "FAILED")} in {clock.Elapsed.TotalSeconds:0} s: {plan}");
                if (fault is not null)
                {
                    output.WriteLine(fault.ToString());
                    failures.Enqueue($"{schedule}: {fault.GetBaseException().Message.Split('\n')[0]}");
                    cluster?.Dispose();
                    cluster = null;
                }
            }

            cluster?.Dispose();
        }

        await Task.WhenAll([
            .. bySeeds.SelectMany(group =>
            {
                var schedules = new ConcurrentQueue<int>(group);
                int clusters = Math.Clamp(schedules.Count / 5, 1, Environment.ProcessorCount);
                return Enumerable.Range(0, clusters).Select(_ => Apart(() => Serve(group.Key, schedules)));
            }),
        ]);

        output.WriteLine($"In {midJob} of {bySeeds.Sum(group => group.Count())} schedules, the first fault met an active job.");
        Assert.Empty(failures);
    }

    [Fact]
    public void Three_seeds_that_start_together_at_full_CPU_form_one_cluster()
    {
        Postgres.Require();
        int starts = Number(Environment.GetEnvironmentVariable("ACTORGEO_COLD_STARTS") ?? "1");
        Child[] burners =
        [
            .. Enumerable.Range(0, Environment.ProcessorCount).Select(_ => new Child(Child.Require("sh"), ["-c", "while :; do :; done"])),
        ];
        try
        {
            Parallel.For(0, starts, new() { MaxDegreeOfParallelism = 3 }, start =>
            {
                using var postgres = new Postgres();
                using var cluster = new LocalCluster(3) { Variables = { ["ACTORGEO_STORE"] = postgres.Connection } };
                var clock = Stopwatch.StartNew();
                Child[] seeds = [cluster.StartSeed(0), cluster.StartSeed(1), cluster.StartSeed(2)];

                Assert.All([0, 1, 2], seed => cluster.AwaitMembers(0, 3, seed));

                int afresh = seeds.Count(seed => seed.Errors.Contains("starts afresh"));
                output.WriteLine($"Start {start + 1} formed in {clock.Elapsed.TotalSeconds:0} s; {afresh} seeds started afresh.");
            });
        }
        finally
        {
            Array.ForEach(burners, burner => burner.Dispose());
        }
    }

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static Task Apart(Action action) => Task.Factory.StartNew(action, TaskCreationOptions.LongRunning);
}
