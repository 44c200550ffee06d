namespace ActorGeo.Bench;

/// <summary>Whole commands that have almost nothing to compute.</summary>
internal static class StartupBenchmark
{
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        string data = $"data: {{file: '{Path.GetFullPath("examples/cyprus/stations.csv")}', crs: 'EPSG:32636'}}",
            targets = $"targets: '{Path.GetFullPath("examples/cyprus/grid775.csv")}'";
        string Job(string kind, params string[] lines)
        {
            string path = Path.Combine(folder.FullName, $"{kind}.yaml");
            File.WriteAllLines(path, [$"kind: {kind}", .. lines]);
            return path;
        }

        string krige = Job("krige", data, targets, "responses: [io ~ 1]", "model: [nugget, exponential]");
        Report("--help", "--help");
        Report("check, of the kriging job", "check", krige);
        Report("run, one Poisson pattern", "run", Job("pattern", "window: [0, 1, 0, 1]", "process: {family: poisson, lambda: 100}"));
        Report(
            "run, a fitted variogram of 58 stations",
            "run",
            Job("variogram", data, "responses: [io ~ 1]", "model: [nugget, exponential]")
        );
        Report("run, those kriged at 775 points", "run", krige);
        folder.Delete(recursive: true);
    }

    private static void Report(string name, params string[] arguments)
    {
        Timed timed = Timed.Median(9, () => Timed.Run(["dotnet", Timed.ActorGeoDll, .. arguments]));
        Console.WriteLine($"  {name}: {timed.Seconds:0.00} s, {timed.CpuSeconds:0.00} s of CPU, peak {timed.PeakMegabytes:0} MB");
    }
}
