namespace ActorGeo.Bench;

/// <summary>Space-time kriging from 50 neighbours, beside gstat's krigeST, and with ten times the times.</summary>
internal static class TimeBenchmark
{
    private const int Stations = 100;
    private const int Cells = 50 * 50;

    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        string data = Path.Combine(folder.FullName, "data.csv");
        Timed Krige(int times)
        {
            WriteSeries(data, times);
            string job = Path.Combine(folder.FullName, "job.yaml");
            File.WriteAllText(
                job,
                $$"""
                kind: krige
                data: {file: data.csv, crs: none, time: t}
                responses: [z ~ 1]
                model: [{family: nugget, sill: 0.1}, {family: exponential, sill: 1, range: 200, speed: 100}]
                neighbours: 50
                targets: {cell: 20, times: [{{string.Join(", ", Enumerable.Range(0, times))}}]}
                validate: none
                """
            );
            Timed timed = Timed.Run("dotnet", Timed.ActorGeoDll, "run", job, "--out", Path.Combine(folder.FullName, "out"));
            Console.WriteLine($"  {Stations} stations onto {Cells:N0} cells, at {times} times: {timed}");
            return timed;
        }

        Timed few = Krige(20);
        Timed many = Krige(200);
        Console.WriteLine(
            $"  ten times the times take {many.Seconds / few.Seconds:0.0} times as long, {many.CpuSeconds / few.CpuSeconds:0.0} in CPU time"
        );
        if (Timed.TryRun("Rscript", "bench/peers/time.R", data) is { } peer)
        {
            double scaled = peer.Figure("each") * Cells * 200;
            Console.WriteLine(
                $"  krigeST, scaled up: {scaled:N0} s; ratio {scaled / many.Seconds:N0}, or {scaled / many.CpuSeconds:N0} in CPU time"
            );
        }

        folder.Delete(recursive: true);
    }

    /// <summary>The time of kriging does not depend on the values, so they are a travelling wave with noise.</summary>
    private static void WriteSeries(string path, int times)
    {
        var random = new Random(1);
        (double X, double Y)[] sites =
        [
            (1, 1),
            (999, 999),
            .. Enumerable.Range(2, Stations - 2).Select(_ => (1000 * random.NextDouble(), 1000 * random.NextDouble())),
        ];
        IEnumerable<string> rows =
            from time in Enumerable.Range(0, times)
            from site in sites
            select FormattableString.Invariant(
                $"{site.X},{site.Y},{time},{Math.Sin((site.X + site.Y) / 200 + time) + random.NextDouble()}"
            );
        File.WriteAllLines(path, rows.Prepend("x,y,t,z"));
    }
}
