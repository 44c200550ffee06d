using System.Globalization;
using ActorGeo.Client;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Bench;

internal static class ClusterBenchmarks
{
    /// <summary>
    /// The Cyprus raster job, lengthened by taking all the draws: on one node, on two, and embedded. Each is a whole client
    /// process.
    /// </summary>
    public static void Scaling()
    {
        using var cluster = new BenchCluster(Timed.ActorGeoDll);
        string folder = cluster.Folder.CreateSubdirectory("job").FullName;
        foreach (string file in Directory.GetFiles("examples/cyprus"))
        {
            File.Copy(file, Path.Combine(folder, Path.GetFileName(file)));
        }

        string job = Path.Combine(folder, "minute.yaml"),
            warmUp = Path.Combine(folder, "job.yaml");
        File.WriteAllText(
            job,
            File.ReadAllText(Path.Combine(folder, "raster.yaml")).Replace("draws: 2000", "draws: 6000", StringComparison.Ordinal)
                + "all_draws: true\n"
        );
        double Seconds(string path, params string[] where) =>
            Timed
                .Median(3, () =>
                {
                    cluster.Client.DeleteOlderThan(0).GetAwaiter().GetResult();
                    return Timed.Run(["dotnet", Timed.ActorGeoDll, "run", path, .. where]);
                })
                .Seconds;

        double WithOneMoreNode()
        {
            cluster.AddNodes(1, threads: 1);
            Seconds(warmUp, "--cluster", BenchCluster.Url);
            return Seconds(job, "--cluster", BenchCluster.Url);
        }

        (double one, double two, double embedded) = (WithOneMoreNode(), WithOneMoreNode(), Seconds(job, "--threads", "2"));
        Console.WriteLine($"  one node of one thread: {one:0.0} s; two: {two:0.0} s; ratio {one / two:0.00}");
        Console.WriteLine($"  embedded on two threads: {embedded:0.0} s; the warm cluster costs {two / embedded - 1:+0.0%;-0.0%}");
        (double here, double there) = (Seconds(warmUp, "--threads", "2"), Seconds(warmUp, "--cluster", BenchCluster.Url));
        Console.WriteLine($"  job.yaml: embedded {here:0.00} s, on the cluster {there:0.00} s, {there / here - 1:+0.0%;-0.0%}");
    }

    /// <summary>
    /// Real jobs on one node, and on that with another that is ten times as slow. The runs alternate, since the machine drifts.
    /// </summary>
    public static void Stragglers()
    {
        using var jobs = new RegionJobs();
        using var cluster = new BenchCluster(Timed.ActorGeoDll);
        cluster.AddNodes(1, threads: 1);
        double Seconds(string job)
        {
            cluster.Client.DeleteOlderThan(0).GetAwaiter().GetResult();
            return Timed.Run("dotnet", Timed.ActorGeoDll, "run", job, "--out", jobs.Results, "--cluster", BenchCluster.Url).Seconds;
        }

        // Each slow node is new, so that the seed has yet to find it out.
        double BesideSlowNode(string job)
        {
            cluster.AddNodes(1, threads: 1);
            double seconds;
            using (cluster.SlowNewestNode())
            {
                seconds = Seconds(job);
            }

            cluster.KillNewestNode();
            cluster.AwaitNodes();
            return seconds;
        }

        foreach ((string title, string job) in new[] { ("the Cyprus job", jobs.In("job.yaml")), ("999 envelopes", jobs.Envelopes) })
        {
            Seconds(job);
            (double Alone, double Beside)[] runs = [.. Enumerable.Range(0, 3).Select(_ => (Seconds(job), BesideSlowNode(job)))];
            double alone = runs.Select(run => run.Alone).Order().ElementAt(1);
            double beside = runs.Select(run => run.Beside).Order().ElementAt(1);
            Console.WriteLine($"  {title}: {alone:0.0} s alone, {beside:0.0} s beside a slow node; ratio {beside / alone:0.00}");
        }
    }

    /// <summary>One coordinator and 256 slots on 8 nodes, with units that only wait; then ever shorter ones, to find its limit.</summary>
    public static void Slots()
    {
        const int Nodes = 8,
            Threads = 32;
        using var cluster = new BenchCluster(Path.Combine(AppContext.BaseDirectory, "ActorGeo.ToyHost.dll"));
        cluster.AddNodes(Nodes, Threads);
        foreach ((int milliseconds, int rounds) in ((int, int)[])[(500, 60), (200, 100), (100, 120), (20, 160)])
        {
            int units = Nodes * Threads * rounds;
            var run = new RemoteRun(cluster.Client, Console.WriteLine);
            var package = new JobPackage("slots.toy", $"{units} {milliseconds}", new Dictionary<string, byte[]>());
            TimeSpan before = cluster.SeedCpuTime;
            run.Finish(run.Submit(package, default).GetAwaiter().GetResult(), cluster.Folder.FullName, _ => { }, default)
                .GetAwaiter()
                .GetResult();
            double seconds = double.Parse(
                File.ReadAllText(Path.Combine(cluster.Folder.FullName, "seconds.txt")),
                CultureInfo.InvariantCulture
            );
            Console.WriteLine(
                $"  {units:N0} units of {milliseconds} ms: {seconds:0.0} s, slots {rounds * milliseconds / 1000.0 / seconds:0.0%} busy, "
                    + $"{units / seconds:N0} units a second, {(cluster.SeedCpuTime - before).TotalMilliseconds / units:0.00} ms of the seed's CPU each"
            );
        }
    }
}
