using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Bench;

/// <summary>Point pattern jobs on the 8,488 fires of Castilla-La Mancha beside spatstat, and K on a million events.</summary>
internal static class PatternBenchmark
{
    private const string Fires = "../shared/data/clmfires";

    /// <summary>For each benchmark, its replicates and its job.</summary>
    private static readonly (string Name, int Replicates, string Job)[] Jobs =
    [
        ("isotropic", 999, "kind: envelope\nfunctions: L\nr: 20\nsimulations: 999"),
        ("border", 999, "kind: envelope\nfunctions: L\nr: 20\nsimulations: 999\ncorrection: border"),
        ("bootstrap", 100, "kind: intensity\nbandwidth: {method: bootstrap, from: 5, to: 54.5, steps: 100, replicates: 100}"),
        ("refit", 199, "kind: ppm\ntrend: poly(x, y, 4)\nquadrature: 208\nsimulations: 199"),
    ];

    public static void Run()
    {
        if (!Directory.Exists(Fires))
        {
            Console.WriteLine($"  skipped, since {Fires} is not there");
            return;
        }

        string data =
            $"\ndata: {{file: '{Path.GetFullPath(Fires)}/points.csv', crs: none}}\nwindow: '{Path.GetFullPath(Fires)}/window.wkt'";
        Timed[] ours = [.. Jobs.Select(job => Time(3, job.Job + data))];
        Timed? peer = Timed.TryRun("Rscript", "bench/peers/patterns.R");
        foreach (((string name, int replicates, _), Timed timed) in Jobs.Zip(ours))
        {
            double seconds = replicates * peer?.Figure(name) ?? 0;
            Console.WriteLine(
                $"  {name}: {timed.Seconds:0.00} s, {timed.CpuSeconds:0.00} s of CPU, peak {timed.PeakMegabytes:0} MB; "
                    + (peer is null ? "spatstat is not installed" : $"spatstat {seconds:0} s of CPU; ratio {seconds / timed.Seconds:0}")
            );
        }

        Console.WriteLine(peer is null ? "" : $"  spatstat's quadrature has {peer.Figure("dummy_points"):0} dummy points");
    }

    /// <summary>The observed K alone, on two threads, as the pairs within range grow.</summary>
    public static void Million()
    {
        const int Events = 1_000_000;
        string file = Path.GetTempFileName();
        using (var csv = new CsvWriter(file, "x", "y"))
        {
            var random = new RandomStream(1);
            for (int i = 0; i < Events; i++)
            {
                csv.Write(Math.Round(1000 * random.Uniform(), 5), Math.Round(1000 * random.Uniform(), 5));
            }
        }

        foreach (double r in (double[])[2, 20, 40, 80])
        {
            Timed timed = Time(
                1,
                $"kind: envelope\ndata: {{file: '{file}', crs: none}}\nwindow: [0, 1000, 0, 1000]\nfunctions: K\nr: {r}\nsimulations: 0"
            );

            // Two uniform events in the unit square lie within t of each other with the chance t² (π − 8t / 3 + t² / 2).
            double t = r / 1000;
            double pairs = (double)Events * Events * t * t * (Math.PI - 8 * t / 3 + t * t / 2);
            Console.WriteLine(
                $"  r = {r}: {pairs / 1e6:N0} million ordered pairs, {timed.Seconds:0.0} s, {timed.CpuSeconds:0.0} s of CPU, "
                    + $"peak {timed.PeakMegabytes:0} MB"
            );
        }

        File.Delete(file);
    }

    private static Timed Time(int runs, string job)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        string path = Path.Combine(folder.FullName, "job.yaml");
        File.WriteAllText(path, job);
        Timed timed = Timed.Median(runs, () => Timed.Run("dotnet", Timed.ActorGeoDll, "run", path, "--threads", "2"));
        folder.Delete(recursive: true);
        return timed;
    }
}
