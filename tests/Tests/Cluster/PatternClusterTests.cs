using ActorGeo.Tests.Analyses.Patterns;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

public class PatternClusterTests
{
    /// <remarks>The cluster's results are compared with those of one thread, which runs the units in order.</remarks>
    [Fact]
    public void Each_job_of_the_fires_example_gives_the_same_bytes_on_two_nodes()
    {
        using var cluster = new LocalCluster();
        cluster.StartSeed();
        cluster.StartNode(2);
        cluster.StartNode();
        cluster.AwaitMembers(2);
        string[] jobs = Directory.GetFiles(FireJobs.Example, "*.yaml");
        Assert.Equal(8, jobs.Length);
        foreach (string job in jobs)
        {
            string folder = cluster.Files[Path.GetFileNameWithoutExtension(job)];
            Child run = cluster.Command("run", job, "--cluster", cluster.Url(), "--out", folder);
            Results here = Results.RunFile(job, folder + "-here");
            run.AssertExit(0);
            new Results(folder).AssertSameBytesAs(here);
        }
    }
}
