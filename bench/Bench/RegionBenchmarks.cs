namespace ActorGeo.Bench;

/// <summary>Whether large maps scale: with nodes, with threads, and with their cells.</summary>
internal static class RegionBenchmarks
{
    private const int WarmUps = 2;

    /// <summary>Amdahl's ceiling of each job kind: the CPU time of the seed and the nodes, over that of the seed.</summary>
    public static void Ceilings(bool onS3)
    {
        using var jobs = new RegionJobs();
        using BenchBucket? bucket = onS3 ? BenchBucket.TryStart() : null;
        if (onS3 && bucket is null)
        {
            Console.WriteLine("  skipped, since s3rver is not installed");
            return;
        }

        using var cluster = new BenchCluster(Timed.ActorGeoDll, bucket);
        cluster.AddNodes(2, threads: 1);
        void Measure(string title, string job)
        {
            // The first runs compile the code. Their results go, or the next would not download its own.
            for (int run = 0; run < WarmUps; run++)
            {
                OnCluster(job, jobs);
                Directory.Delete(jobs.Results, recursive: true);
                cluster.Client.DeleteOlderThan(0).GetAwaiter().GetResult();
            }

            Thread.Sleep(TimeSpan.FromSeconds(3));
            CpuTimes idling = cluster.Spent(() => Thread.Sleep(TimeSpan.FromSeconds(4)));
            CpuTimes working = cluster.Spent(() => OnCluster(job, jobs));
            Directory.Delete(jobs.Results, recursive: true);
            string id = cluster.Client.List().GetAwaiter().GetResult().Single().Id;
            CpuTimes fetching = cluster.Spent(() =>
                Timed.Run("dotnet", Timed.ActorGeoDll, "fetch", id, "--out", jobs.Results, "--cluster", BenchCluster.Url)
            );
            cluster.Client.DeleteOlderThan(0).GetAwaiter().GetResult();
            double seed = working.Seed - idling.Seed * working.Elapsed / idling.Elapsed;
            double nodes = working.Nodes - idling.Nodes * working.Elapsed / idling.Elapsed;
            Console.WriteLine(
                $"  {title}: {working.Elapsed:0.0} s; seed {seed:0.00} s of CPU, nodes {nodes:0.0}; ceiling {(seed + nodes) / seed:0.0}; "
                    + $"a download alone costs the seed {fetching.Seed:0.00} s"
            );
        }

        Measure("krige, classes on 10 million cells", jobs.Kriging(jobs.Relief(50)));
        Measure("simulate, 200 realisations of 590,000 cells", jobs.Simulation);
        if (!onS3)
        {
            Measure("bayes, 360,000 cells", jobs.Bayes);
            Measure("intensity, a bootstrap of 100 bandwidths by 2,000 replicates", jobs.Bootstrap);
            Measure("intensity, bands on 230,000 cells", jobs.Intensity);
            Measure("ppm, 920,000 cells", jobs.Model);
            Measure("envelope, 999 simulations", jobs.Envelopes);
        }
    }

    /// <summary>The kriged raster embedded. ACTORGEO_EARLIER may name another build's actorgeo.dll, to set beside this one.</summary>
    public static void Threads()
    {
        using var jobs = new RegionJobs();
        string job = jobs.Kriging(jobs.Relief(50));
        double Seconds(int threads, string program = Timed.ActorGeoDll)
        {
            string results = jobs.In(Path.GetRandomFileName());
            double seconds = Timed.Run("dotnet", program, "run", job, "--out", results, "--threads", $"{threads}").Seconds;
            Directory.Delete(results, recursive: true);
            return seconds;
        }

        // The runs alternate, since the machine's speed drifts.
        (double One, double Two)[] runs = [.. Enumerable.Range(0, 3).Select(_ => (Seconds(1), Seconds(2)))];
        double one = runs.Select(run => run.One).Order().ElementAt(1);
        double two = runs.Select(run => run.Two).Order().ElementAt(1);
        Console.WriteLine($"  one thread {one:0.0} s, two {two:0.0} s; ratio {one / two:0.00}");

        // What the machine's second core is worth to work that shares nothing.
        Task<double> beside = Task.Run(() => Seconds(1));
        double both = (Seconds(1) + beside.Result) / 2;
        Console.WriteLine($"  two processes of one thread, side by side: {both:0.0} s each; ratio {2 * one / both:0.00}");
        if (Environment.GetEnvironmentVariable("ACTORGEO_EARLIER") is { } earlier)
        {
            Console.WriteLine($"  the earlier build on one thread: {Seconds(1, earlier):0.0} s");
        }
    }

    /// <summary>10 and 100 million cells on a cluster, from an uncompressed covariate of 3.6 GB that GDAL makes.</summary>
    public static void Cells()
    {
        using var jobs = new RegionJobs();
        string[] enlarge = ["gdal_translate", "-q", "-outsize", "38000", "23750", "-co", "TILED=YES", "-co", "BIGTIFF=YES"];
        if (Timed.TryRun([.. enlarge, jobs.In(jobs.Relief(50)), jobs.In("huge.tif")]) is null)
        {
            Console.WriteLine("  skipped, since GDAL is not installed");
            return;
        }

        double Seconds(double cell)
        {
            using var cluster = new BenchCluster(Timed.ActorGeoDll);
            cluster.AddNodes(2, threads: 1);
            Task<Timed> run = Task.Run(() => OnCluster(jobs.Kriging("huge.tif", cell), jobs));
            long stored = 0;
            while (!run.Wait(TimeSpan.FromSeconds(0.5)))
            {
                stored = Math.Max(stored, Bytes(cluster.Folder));
            }

            Timed client = run.Result;
            long kept = new FileInfo(jobs.In("huge.tif")).Length + Bytes(new DirectoryInfo(jobs.Results));
            Console.WriteLine(
                $"  cells of {cell} m: {client.Seconds:0} s; peak MB of the client {client.PeakMegabytes:0}, of the seed and nodes "
                    + $"{string.Join(", ", cluster.PeakMegabytes.Select(peak => $"{peak:0}"))}; "
                    + $"the store peaks at {(double)stored / kept:0.00} times the {kept / 1e6:N0} MB of inputs and results"
            );
            return client.Seconds;
        }

        double few = Seconds(50);
        Console.WriteLine($"  ten times the cells take {Seconds(15.8) / few:0.0} times as long");
    }

    private static Timed OnCluster(string job, RegionJobs jobs) =>
        Timed.Run("dotnet", Timed.ActorGeoDll, "run", job, "--out", jobs.Results, "--cluster", BenchCluster.Url);

    private static long Bytes(DirectoryInfo folder) =>
        folder.EnumerateFiles("*", SearchOption.AllDirectories).Sum(file => file.Exists ? file.Length : 0);
}
