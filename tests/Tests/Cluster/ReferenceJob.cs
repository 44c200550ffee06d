using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

/// <summary>A job of a few seconds whose chains take several steps, and the results of its embedded run.</summary>
internal static class ReferenceJob
{
    /// <summary>Matches a line of progress from while the chains are under way.</summary>
    public const string UnderWay = @"Sampling: [1-7] of \d\d";

    private static readonly Lazy<string[]> Embedded = new(() =>
    {
        using var scratch = new Scratch();
        Child.Run(Child.Dotnet, Child.ActorGeoDll, "run", Write(scratch), "--out", scratch["out"]);
        return new Results(scratch["out"]).Hashes();
    });

    public static string Write(Scratch scratch)
    {
        var random = new Random(1);
        scratch.Edit("grid775.csv", (row, c) => row == 0 ? [.. c, "z"]
            : row % 5 < 2 ? [.. c, $"{Math.Sin(int.Parse(c[0], null) / 2e4) + random.NextDouble():0.000}"]
            : null);
        return scratch.Write(
            "reference.yaml",
            """
            kind: bayes
            data: {file: grid775.csv, crs: "EPSG:32636"}
            targets: stations.csv
            validate: none
            mcmc: {chains: 4, warmup: 3500, draws: 1200}
            responses: [{formula: z ~ altitude, classes: [0, 1]}]
            """
        );
    }

    public static void AssertResults(string folder) => Assert.Equal(Embedded.Value, new Results(folder).Hashes());

    /// <summary>Runs the job from the command line, lets something happen while its chains run, and checks its bytes.</summary>
    public static Child Survive(this LocalCluster cluster, Action fault, int seed = 0)
    {
        Child run = cluster.Command("run", Write(cluster.Files), "--cluster", cluster.Url(seed), "--out", cluster.Files["out"]);
        run.AwaitError(UnderWay);
        fault();
        run.AssertExit(0);
        AssertResults(cluster.Files["out"]);
        return run;
    }
}
