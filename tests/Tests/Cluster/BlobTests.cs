using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

/// <summary>The ways in which nodes reach the blobs.</summary>
[Slow]
public class BlobTests
{
    [Theory]
    [InlineData("folder", "through /.*blobs")]
    [InlineData("hidden folder", "through the seed")]
    [InlineData("postgres", "through the seed")]
    [InlineData("s3", "through s3://maps/some/prefix/")]
    public async Task Units_read_inputs_and_leave_results_in_every_store_and_deleting_the_job_empties_it(string kind, string route)
    {
        using Postgres postgres = kind == "postgres" ? new() : null;
        using S3Server server = kind == "s3" ? new() : null;
        using var cluster = new LocalCluster { WithToys = true };
        using ClusterClient client = cluster.Client();
        if (postgres is not null)
        {
            cluster.Variables["ACTORGEO_STORE"] = postgres.Connection;
        }

        Child seed = server is null ? cluster.StartSeed() : StartSeed(cluster, server);
        Child node = cluster.StartNode(2);
        cluster.AwaitMembers(1);
        if (kind == "hidden folder")
        {
            // To the node, this is a folder of the same name on another machine.
            Directory.Delete(cluster.Files["store/blobs/tokens"], recursive: true);
        }

        string job = CopyJob.Write(cluster.Files);
        cluster.Command("run", job, "--cluster", cluster.Url(), "--out", cluster.Files["out"]).AssertExit(0);

        CopyJob.AssertCopied(cluster.Files);
        Assert.Matches(route, node.Errors);
        Assert.Single(seed.Errors.Split('\n'), "Opened copy.yaml");
        Assert.DoesNotContain("S3RVER", seed.Errors + node.Errors);

        // The input and the result are there once each, and the reversed stripes have gone.
        long Stored() =>
            postgres is null
                ? new DirectoryInfo(server?.Folder ?? cluster.Files["store/blobs"]).GetFiles("*", SearchOption.AllDirectories).Sum(Length)
                : InDatabase(postgres);
        Child.Until(() => Stored() is >= 2 * CopyJob.Bytes and < 2 * CopyJob.Bytes + 50_000, () => $"{Stored()} bytes are stored.");
        await client.Delete(JobPacker.Pack(job).Id);
        Assert.InRange(Stored(), 0, 1000);
    }

    [Fact]
    public async Task A_job_waits_out_an_outage_of_S3_and_a_node_without_credentials_goes_through_the_seed()
    {
        using var server = new S3Server();
        using var cluster = new LocalCluster { WithToys = true };
        using ClusterClient client = cluster.Client();
        Child seed = StartSeed(cluster, server);
        cluster.AwaitMembers(0);
        string job = (await client.Submit(JobPacker.Pack(CopyJob.Write(cluster.Files)))).Id;
        cluster.AwaitJob(job, status => status.Progress is not null);

        server.Stop();
        cluster.Variables["AWS_ACCESS_KEY_ID"] = "";
        Child node = cluster.StartNode(1);

        // A unit that failed four times for any other reason would have ended the job.
        Child.Until(() => seed.Errors.Split('\n').Count(line => line.Contains("Unit 1 of")) >= 4, () => seed.Errors);
        server.Start();

        Assert.Equal(JobState.Done, cluster.AwaitJob(job, status => !status.IsActive).State);
        await RemoteResults.Fetch(client, job, cluster.Files["out"], null, default);
        CopyJob.AssertCopied(cluster.Files);
        Assert.Contains("through the seed", node.Errors);
    }

    [Fact]
    public async Task A_client_downloads_from_the_bucket_and_from_the_seed_when_the_bucket_is_out_of_its_reach()
    {
        using var server = new S3Server();
        using var cluster = new LocalCluster { WithToys = true };
        using ClusterClient client = cluster.Client();
        Child seed = StartSeed(cluster, server);
        cluster.StartNode(2);
        cluster.AwaitMembers(1);
        string job = (await client.Submit(JobPacker.Pack(CopyJob.Write(cluster.Files)))).Id;
        cluster.AwaitJob(job, status => !status.IsActive);
        ResultLinks links = await client.Links(job, default);
        ResultFile copy = (await client.Results(job)).Single(result => result.Name == CopyJob.Result);
        async Task<byte[]> FromBucket(ResultLinks given)
        {
            using var bucket = new BucketReader(given);
            using var arrived = new MemoryStream();
            await bucket.TryCopy(copy, 1000, arrived.WriteAsync, default);
            return arrived.ToArray();
        }

        var nowhere = new Uri($"http://127.0.0.1:{LocalCluster.FreePort()}");
        Assert.Equal(
            ContentAddress.Of(File.ReadAllBytes(cluster.Files["relief.bin"]).AsSpan(1000)),
            ContentAddress.Of(await FromBucket(links))
        );
        Assert.Empty(await FromBucket(links with { Blobs = links.Blobs.ToDictionary(blob => blob.Key, _ => nowhere) }));

        seed.Kill();
        StartSeed(cluster, server, "--relay-downloads");
        cluster.AwaitJob(job, status => !status.IsActive);
        Assert.Empty((await client.Links(job, default)).Blobs);
        await RemoteResults.Fetch(client, job, cluster.Files["out"], null, default);
        CopyJob.AssertCopied(cluster.Files);
    }

    private static Child StartSeed(LocalCluster cluster, S3Server server, params string[] more)
    {
        foreach ((string name, string value) in S3Server.Variables)
        {
            cluster.Variables[name] = value;
        }

        return cluster.StartSeed(0, ["--blobs", S3Server.Location, "--s3-endpoint", server.Endpoint, .. more]);
    }

    /// <summary>The seed may be deleting the file.</summary>
    private static long Length(FileInfo file) => file.Exists ? file.Length : 0;

    private static long InDatabase(Postgres postgres)
    {
        using var database = ActorGeo.Engine.Storage.Database.Open(postgres.Connection);
        return database.Query("SELECT COALESCE(SUM(length(content)), 0) FROM blobs", row => row.GetInt64(0))[0];
    }
}
