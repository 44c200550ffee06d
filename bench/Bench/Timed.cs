using System.Diagnostics;
using System.Globalization;

namespace ActorGeo.Bench;

/// <summary>A whole process, as GNU time measures it.</summary>
internal sealed record Timed(double Seconds, double CpuSeconds, double PeakMegabytes, string Output)
{
    public const string ActorGeoDll = "out/actorgeo.dll";

    /// <summary>Null when the program fails or is absent.</summary>
    public static Timed? TryRun(params string[] command)
    {
        var start = new ProcessStartInfo("/usr/bin/time", ["-f", "%e %U %S %M", .. command])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // The peer's BLAS picks its best kernels, and does not spin a second thread on small matrices.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        start.Environment["OPENBLAS_NUM_THREADS"] = "1";
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        string errors = process.StandardError.ReadToEnd();
        process.WaitForExit();
        double[] figures =
        [
            .. errors.Trim().Split('\n')[^1].Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture)),
        ];
        return process.ExitCode == 0 ? new Timed(figures[0], figures[1] + figures[2], figures[3] * 1024 / 1e6, output.Result) : null;
    }

    public static Timed Run(params string[] command) =>
        TryRun(command) ?? throw new InvalidOperationException($"This failed: {string.Join(' ', command)}");

    /// <summary>The run with the median time.</summary>
    public static Timed Median(int runs, Func<Timed> run) =>
        Enumerable.Range(0, runs).Select(_ => run()).OrderBy(timed => timed.Seconds).ElementAt(runs / 2);

    /// <summary>
    /// The median run of a job on two threads, which is printed; and beside it that with 512-bit vectors, where they exist.
    /// </summary>
    public static Timed Job(string title, string job, string results, int runs)
    {
        string[] command = ["dotnet", ActorGeoDll, "run", job, "--out", results, "--threads", "2"];
        Timed? wide = File.ReadAllText("/proc/cpuinfo").Contains("avx512f", StringComparison.Ordinal)
            ? Median(runs, () => Run(["env", "DOTNET_EnableAVX512=1", .. command]))
            : null;
        Timed usual = Median(runs, () => Run(command));
        Console.WriteLine($"  {title}: ActorGeo {usual}{(wide is null ? "" : $"; with 512-bit vectors {wide}")}");
        return usual;
    }

    public override string ToString() => $"{Seconds:0.00} s, {CpuSeconds:0.00} s of CPU, peak {PeakMegabytes:0} MB";

    /// <summary>The number on the line of output that starts with a name.</summary>
    public double Figure(string name) =>
        double.Parse(
            Output.Split('\n').Single(line => line.StartsWith(name + ' ', StringComparison.Ordinal))[name.Length..],
            CultureInfo.InvariantCulture
        );
}
