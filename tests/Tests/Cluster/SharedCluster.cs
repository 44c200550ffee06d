namespace ActorGeo.Tests.Cluster;

/// <summary>One seed and one node, with a token and tight limits, for all the tests of a class.</summary>
public sealed class SharedCluster : IDisposable
{
    public const string Token = "a-token-for-the-tests";

    public SharedCluster()
    {
        Cluster.StartSeed(0, "--max-upload", "2", "--max-queue", "2", "--max-job-hours", "1");
        Cluster.StartNode(2);
        Cluster.Variables["ACTORGEO_CLUSTER"] = Cluster.Url();
        Cluster.AwaitMembers(1);
    }

    internal LocalCluster Cluster { get; } = new() { WithToys = true, Variables = { ["ACTORGEO_TOKEN"] = Token } };

    public void Dispose() => Cluster.Dispose();
}
