using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Bench;

/// <summary>The variogram, global and local kriging, and simulation, as whole processes beside gstat, on data made here.</summary>
internal static class GeostatisticsBenchmark
{
    private const string Common = "data: {file: data.csv, crs: none}\nresponses: [z ~ 1]\nwindow: [0, 1000, 0, 1000]\n";
    private const string Model = "model: [{family: nugget, sill: 0.1}, {family: exponential, sill: 1, range: 100}]\n";

    /// <summary>bench/peers/geostatistics.R has the same cases, by name.</summary>
    private static readonly Case[] Cases =
    [
        new("variogram", 60_000, 0, "kind: variogram\nmodel: [nugget, exponential]", "variogram.csv", "gamma"),
        new("global", 1000, 200_000, $"kind: krige\n{Model}targets: targets.csv", "predictions.csv", "model_mean"),
        new("local", 10_000, 0, $"kind: krige\n{Model}targets: {{cell: 1}}\nneighbours: 32", "validation.csv", "predicted"),
        new(
            "simulate",
            1000,
            0,
            $"kind: simulate\n{Model}targets: {{cell: 3.5714285714285716}}\nneighbours: 32\nrealisations: 100",
            null,
            null
        ),
    ];

    public static void Run()
    {
        bool hasPeer = Timed.TryRun("Rscript", "-e", "library(gstat); library(sp)") is not null;
        foreach (Case job in Cases)
        {
            DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
            string In(string name) => Path.Combine(folder.FullName, name);
            WriteField(In("data.csv"), job.Observations, seed: 1);
            WriteField(In("targets.csv"), job.Targets, seed: 2);
            File.WriteAllText(In("job.yaml"), Common + job.Keys);
            Timed ours = Timed.Job(job.Name, In("job.yaml"), In("out"), 5);
            Timed? peer = hasPeer ? Timed.Run("Rscript", "bench/peers/geostatistics.R", job.Name, folder.FullName) : null;
            Console.WriteLine(
                peer is null
                    ? "    gstat: skipped, since R with gstat and sp is not installed"
                    : $"    gstat {peer.Seconds:0.0} s, {peer.CpuSeconds:0.0} s of CPU, peak {peer.PeakMegabytes:0} MB; ratios {peer.Seconds / ours.Seconds:0.0} in time, {peer.CpuSeconds / ours.CpuSeconds:0.0} in CPU time"
            );
            if (peer is not null && job.File is not null)
            {
                Table table = TableReader.Read(job.File, File.ReadAllBytes(In($"out/{job.File}")));
                double first = table.Number(0, table.Find(job.Column!)!.Value);
                Console.WriteLine($"    the first {job.Column} of {job.File} is {first:G10}; gstat's is {peer.Figure("first"):G10}");
            }

            folder.Delete(recursive: true);
        }
    }

    /// <summary>Uniform sites in a square of side 1,000, with a sum of waves and some noise.</summary>
    private static void WriteField(string path, int count, int seed)
    {
        var random = new RandomStream(seed);
        (double X, double Y, double Phase)[] waves =
        [
            .. Enumerable.Range(0, 30).Select(_ => (random.Normal() / 80, random.Normal() / 80, Math.Tau * random.Uniform())),
        ];
        using var csv = new CsvWriter(path, "x", "y", "z");
        for (int i = 0; i < count; i++)
        {
            (double x, double y) = (Math.Round(1000 * random.Uniform(), 4), Math.Round(1000 * random.Uniform(), 4));
            csv.Write(x, y, Math.Round(waves.Sum(wave => Math.Cos(wave.X * x + wave.Y * y + wave.Phase)) / 4 + 0.3 * random.Normal(), 4));
        }
    }

    /// <param name="File">With <paramref name="Column"/>, a result whose first value the peer prints too.</param>
    private sealed record Case(string Name, int Observations, int Targets, string Keys, string? File, string? Column);
}
