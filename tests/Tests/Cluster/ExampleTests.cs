using ActorGeo.Tests.Analyses.Patterns;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

[Slow]
public class ExampleTests
{
    /// <remarks>
    /// The cluster's results are compared with those of one thread, which runs the units in order. The last job fits in rounds.
    /// </remarks>
    [Fact]
    public void Each_example_of_the_classical_and_point_pattern_kinds_gives_the_same_bytes_on_two_nodes()
    {
        using var cluster = new LocalCluster();
        cluster.StartSeed();
        cluster.StartNode(2);
        cluster.StartNode();
        cluster.AwaitMembers(2);

        // The Cox process and the maps of seasons and of risk would take as long as the others together.
        string[] longest = ["8-seasons.yaml", "9-risk.yaml", "10-field.yaml"];
        string[] fires = [.. Directory.GetFiles(FireJobs.Example, "*.yaml").ExceptBy(longest, Path.GetFileName)],
            kinds = ["explore", "variogram", "krige", "simulate"];
        Assert.Equal(9, fires.Length);
        string[] timed = [Path.Combine(Scratch.Example, "..", "time", "bayes.yaml")];
        string approximate = cluster.Files.Write(
            "approximate.yaml",
            "kind: krige\ndata: {file: stations.csv, crs: 'EPSG:32636'}\nresponses: [log(io) ~ altitude]\nvecchia: 8\ntargets: grid775.csv"
        );
        foreach (string job in fires.Concat(timed).Concat(kinds.Select(kind => Path.Combine(Scratch.Example, kind + ".yaml"))).Append(approximate))
        {
            string folder = cluster.Files[Path.GetFileNameWithoutExtension(job)];
            Child run = cluster.Command("run", job, "--cluster", cluster.Url(), "--out", folder);
            Results here = Results.RunFile(job, folder + "-here");
            run.AssertExit(0);
            new Results(folder).AssertSameBytesAs(here);
        }

        // Variants run side by side there, and a fit that the cluster has saved goes back to it.
        string variants =
            "kind: bayes\ndata: {file: stations.csv, crs: 'EPSG:32636'}\ntargets: grid775.csv\nmcmc: {chains: 2, warmup: 200, draws: 100}\n"
            + "responses: [{formula: log(io) ~ altitude, classes: [2]}]\nvariants: {smooth: {}, rough: {family: exponential}}\nzones: "
            + "regions.geojson\n";
        Results fresh = Results.Run(cluster.Files, variants);
        foreach ((string name, string more) in new[] { ("first", ""), ("again", "reuse: first") })
        {
            cluster.Command(
                "run",
                cluster.Files.Write("v.yaml", variants + more),
                "--cluster",
                cluster.Url(),
                "--out",
                cluster.Files[name]
            ).AssertExit(0);
            new Results(cluster.Files[name]).AssertSameBytesAs(fresh);
        }
    }
}
