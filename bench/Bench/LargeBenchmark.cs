using System.Globalization;
using System.Security.Cryptography;
using System.Text.Json;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Bench;

/// <summary>
/// Many observations and many cells, on a simulated field: a slope in altitude, an exponential of sill 1 and range 10 km, and noise.
/// </summary>
internal sealed class LargeBenchmark(string folder)
{
    private const double Side = 100_000,
        Left = 400_000,
        Top = 4_100_000;
    private const string Model = "model: [{family: nugget, sill: 0.09}, {family: exponential, sill: 1, range: 10000}]";

    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        var benchmark = new LargeBenchmark(folder.FullName);
        benchmark.Observations();
        benchmark.Cells();
        benchmark.Bayes();
        folder.Delete(recursive: true);
    }

    /// <summary>The least effective sample size a second on 20,000 observations, beside spNNGP with its usual 15 neighbours.</summary>
    public static void Sampling()
    {
        const int PeerNeighbours = 15;
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        string In(string name) => Path.Combine(folder.FullName, name);
        WriteField(In("data.csv"), 20_000, seed: 1);
        double Rate(int neighbours)
        {
            File.WriteAllText(
                In("job.yaml"),
                "kind: bayes\ndata: {file: data.csv, crs: 'EPSG:32630'}\nresponses: [z ~ altitude]\n"
                    + $"family: exponential\nvecchia: {neighbours}\nvalidate: none"
            );
            Timed ours = Timed.Job($"{neighbours} neighbours", In("job.yaml"), In("out"), 1);
            double ess = Scores.LeastEffectiveSize(In("out"));
            Console.WriteLine($"    least ESS {ess:0}, {ess / ours.Seconds:0.0} a second");
            using JsonDocument record = JsonDocument.Parse(File.ReadAllText(In("out/run.json")));
            Console.WriteLine($"    seconds: {string.Join(", ", record.RootElement.GetProperty("seconds").EnumerateObject())}");
            return ess / ours.Seconds;
        }

        (double alike, double usual) = (Rate(PeerNeighbours), Rate(30));
        if (Timed.TryRun("Rscript", "-e", "library(spNNGP); library(posterior)") is null)
        {
            Console.WriteLine("  spNNGP: skipped, since R with spNNGP and posterior is not installed");
        }
        else
        {
            Timed peer = Timed.Run("Rscript", "bench/peers/nngp.R", In("data.csv"), $"{PeerNeighbours}");
            double rate = peer.Figure("least_ess") / peer.Figure("seconds");
            Console.WriteLine(
                $"  spNNGP: {peer.Figure("seconds"):0} s, acceptance {peer.Figure("acceptance"):0.00}, "
                    + $"least ESS {peer.Figure("least_ess"):0.0}, {rate:0.000} a second; "
                    + $"ratios {alike / rate:0} with as many neighbours, and {usual / rate:0} with 30"
            );
        }

        folder.Delete(recursive: true);
    }

    private static double Altitude(Site site) => 500 + 300 * Math.Sin(site.X / 7000) * Math.Cos(site.Y / 11000);

    private string In(string name) => Path.Combine(folder, name);

    private void Observations()
    {
        double Seconds(int count) =>
            Measure($"REML and leave-one-out, {count:N0} observations", "krige", count, "model: [nugget, exponential]\nfit: reml").Seconds;
        double few = Seconds(10_000);
        Console.WriteLine($"  ten times the observations take {Seconds(100_000) / few:0.0} times as long");
        double Chosen(int count) => Measure($"no model named, {count:N0} observations", "krige", count, "").Seconds;
        few = Chosen(10_000);
        Console.WriteLine($"  ten times the observations take {Chosen(100_000) / few:0.0} times as long");
    }

    private void Cells()
    {
        double Seconds(int side)
        {
            var grid = new Grid(Left, Top, Side / side, Side / side, side, side);
            using (var tiff = new GeoTiffWriter(In("altitude.tif"), grid, CoordinateSystem.FromEpsg(32630)!, ["altitude"]))
            {
                for (int cell = 0; cell < grid.Count; cell++)
                {
                    tiff.Write(cell, [Altitude(grid.Centre(cell))]);
                }

                tiff.Complete();
            }

            return Measure(
                $"kriged classes from 20,000 observations on {grid.Count:N0} cells",
                "krige",
                20_000,
                Model + "\ntargets: {rasters: {altitude: altitude.tif}}"
            ).Seconds;
        }

        (double few, double many) = (Seconds(1000), Seconds(3163));
        Console.WriteLine($"  ten times the cells take {many / few:0.0} times as long");

        using var cluster = new BenchCluster(Timed.ActorGeoDll);
        cluster.AddNodes(2, 1);
        Task kill = Task.Delay(TimeSpan.FromSeconds(many / 2)).ContinueWith(_ => cluster.KillNewestNode(), TaskScheduler.Default);
        Timed client = Timed.Run("dotnet", Timed.ActorGeoDll, "run", In("job.yaml"), "--out", In("remote"), "--cluster", BenchCluster.Url);
        string Hash(string path)
        {
            using FileStream file = File.OpenRead(path);
            return Convert.ToHexString(SHA256.HashData(file));
        }

        bool same = Directory.GetFiles(In("out"), "*.tif").All(path => Hash(path) == Hash(In($"remote/{Path.GetFileName(path)}")));
        Console.WriteLine(
            $"  the same on two nodes, one of them {(kill.IsCompleted ? "killed" : "NOT killed")} on the way: {client.Seconds:0} s, {(same ? "the same" : "OTHER")} bytes; "
                + $"peak MB of the client {client.PeakMegabytes:0}, of the seed and the node that lived {string.Join(" and ", cluster.PeakMegabytes.Select(peak => $"{peak:0}"))}"
        );
    }

    private void Bayes()
    {
        WriteField(In("held.csv"), 5000, seed: 2);
        Measure("bayes, 20,000 observations and 5,000 held out", "bayes", 20_000, "validate: {file: held.csv}");
        static string Short(string number) => double.Parse(number, CultureInfo.InvariantCulture).ToString("G4", null);
        Console.WriteLine($"    coverage of the 95% intervals {Scores.Read(In("out"))["coverage95"]:0.000}");
        var truth = new Dictionary<string, double>
        {
            ["altitude"] = 0.002,
            ["phi"] = 1e-4,
            ["nu"] = 0.5,
            ["sigma2"] = 1,
            ["tau2"] = 0.09,
        };
        foreach (string[] row in File.ReadLines(In("out/parameters.csv")).Skip(1).Select(line => line.Split(',')))
        {
            Console.WriteLine(
                $"    {row[1]}: R-hat {Short(row[7])}"
                    + (truth.TryGetValue(row[1], out double value) ? $"; truly {value}, and in {Short(row[4])} to {Short(row[6])}" : "")
            );
        }
    }

    private Timed Measure(string title, string kind, int observations, string keys)
    {
        WriteField(In("data.csv"), observations, seed: 1);
        string classes = keys.Contains("targets", StringComparison.Ordinal) ? ", classes: [0, 1, 2]" : "";
        File.WriteAllText(
            In("job.yaml"),
            $"kind: {kind}\ndata: {{file: data.csv, crs: 'EPSG:32630'}}\nresponses: [{{formula: z ~ altitude{classes}}}]\n{keys}"
        );
        return EstimateBenchmark.Measure(title, In("job.yaml"), In("out"));
    }

    /// <summary>The field is a sum of waves whose frequencies follow its spectrum; the seed picks the sites and the noise.</summary>
    private static void WriteField(string path, int count, int seed)
    {
        const int Waves = 4000;
        (RandomStream spectrum, RandomStream random) = (new(0), new(seed));
        (double X, double Y, double Phase) Wave()
        {
            (double length, (double sin, double cos)) = (
                Math.Sqrt(Math.Pow(spectrum.Uniform(), -2) - 1) / 10_000,
                Math.SinCos(Math.Tau * spectrum.Uniform())
            );
            return (length * sin, length * cos, Math.Tau * spectrum.Uniform());
        }

        (double X, double Y, double Phase)[] waves = [.. Enumerable.Range(0, Waves).Select(_ => Wave())];
        using var csv = new CsvWriter(path, "x", "y", "altitude", "z");
        for (int i = 0; i < count; i++)
        {
            var site = new Site(Left + Side * random.Uniform(), Top - Side * random.Uniform());
            double field = Math.Sqrt(2.0 / Waves) * waves.Sum(wave => Math.Cos(wave.X * site.X + wave.Y * site.Y + wave.Phase));
            csv.Write(site.X, site.Y, Altitude(site), 0.002 * Altitude(site) + field + 0.3 * random.Normal());
        }
    }
}
