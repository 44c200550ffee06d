using ActorGeo.Formats.Rasters;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses.Patterns;

/// <summary>Jobs on the example's simulated fires, in a pentagon with a hole that holds 543 of them.</summary>
public abstract class FireJobs : IDisposable
{
    protected const string Fires = "data: {file: part.csv, crs: none}\nwindow: part.wkt\n";
    protected const string Causes = "types: {column: cause, from: intentional, to: lightning}\n";

    protected FireJobs()
    {
        File.Copy(Path.Combine(Example, "fires.csv"), Scratch["part.csv"]);
        Scratch.Edit("part.csv", (row, cells) =>
            row == 0
            || (double.Parse(cells[0], null) is > 480_000 and < 560_000 && double.Parse(cells[1], null) is > 3_850_000 and < 3_890_000)
                ? cells
                : null
        );
        Scratch.Write(
            "part.wkt",
            "POLYGON((480000 3850000, 560000 3850000, 560000 3875000, 530000 3890000, 480000 3890000, 480000 3850000), (500000 3860000, 510000 3862000, 505000 3872000, 500000 3860000))"
        );
    }

    internal static string Example => Path.Combine(AppContext.BaseDirectory, "examples", "fires");

    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static void AssertClose(double[] expected, IEnumerable<double> actual, double relative) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= relative * Math.Abs(a));

    private protected Results Run(string job) => Results.Run(Scratch, job);

    private protected static Raster Band(Results results, string name) => Raster.Read(new(name, File.ReadAllBytes(results[name])));

    /// <summary>Writes points.csv from a process in the unit square, and gives the keys that read it.</summary>
    private protected string Simulated(string process, int patterns = 1, int seed = 1)
    {
        File.Copy(
            Run($"kind: pattern\nwindow: [0, 1, 0, 1]\nsimulations: {patterns}\nseed: {seed}\nprocess: {process}")["points.csv"],
            Scratch["points.csv"],
            overwrite: true
        );
        return "data: {file: points.csv, crs: none}\nwindow: [0, 1, 0, 1]\nseed: 99\n";
    }
}
