using System.Globalization;

namespace ActorGeo.Bench;

/// <summary>How long <c>actorgeo check</c> takes to start and read a million rows of five columns.</summary>
internal static class TableBenchmark
{
    public static void Run()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-");
        string table = Path.Combine(folder.FullName, "table.csv"),
            job = Path.Combine(folder.FullName, "job.yaml");
        File.WriteAllText(job, "kind: explore\ndata: {file: table.csv, crs: 'EPSG:32636'}");
        foreach ((string name, string separator, string mark) in new[] { ("commas", ",", "."), ("semicolons, decimal comma", ";", ",") })
        {
            var random = new Random(1);
            var format = new NumberFormatInfo { NumberDecimalSeparator = mark };
            string Number(double low, double high) => double.Lerp(low, high, random.NextDouble()).ToString("F2", format);
            File.WriteAllLines(
                table,
                Enumerable
                    .Range(0, 1_000_000)
                    .Select(row =>
                        string.Join(separator, $"site {row}", Number(4e5, 6e5), Number(38e5, 39e5), Number(0, 1900), Number(1, 6))
                    )
                    .Prepend(string.Join(separator, "name", "x", "y", "altitude", "io"))
            );
            Timed timed = Timed.Median(3, () => Timed.Run("dotnet", Timed.ActorGeoDll, "check", job));
            Console.WriteLine($"{name}: {timed.Seconds:F2} s ({timed.CpuSeconds:F2} s of CPU), {timed.PeakMegabytes:F0} MB");
        }

        folder.Delete(recursive: true);
    }
}
