using System.Net.Sockets;
using System.Text;
using ActorGeo.Client;
using ActorGeo.Contracts.Api;
using ActorGeo.Seed.Api;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cluster;

/// <summary>A seed's disk, scratch folders and upload slots.</summary>
[Slow]
public class SeedResourceTests
{
    [Fact]
    public async Task A_full_store_says_so_lets_jobs_be_cancelled_and_deleted_survives_a_restart_and_resumes_when_there_is_room()
    {
        using var cluster = new LocalCluster { WithToys = true };
        using var disk = new SmallDisk(cluster.Files["store"], megabytes: 16);
        using ClusterClient client = cluster.Client();
        Child seed = cluster.StartSeed();
        cluster.StartNode(2);
        cluster.AwaitMembers(1);
        async Task<string> Refusal(Task call) => (await Assert.ThrowsAsync<ClusterException>(() => call)).Message;
        Assert.Contains("files need 21 MB", await Refusal(client.Submit(JobPacker.Pack(CopyJob.Write(cluster.Files)))));
        string kept = (await client.Submit(LocalCluster.Toy(60, 100))).Id;
        string[] unwanted = [(await client.Submit(LocalCluster.Toy(9000, 100))).Id, (await client.Submit(LocalCluster.Toy(9001, 100))).Id];
        cluster.AwaitJob(kept, job => job.Progress?.Done > 0);

        disk.Fill();

        seed.AwaitError("waits for the store");
        Assert.Contains("store is full", cluster.AwaitJob(kept, job => job.Outlook.Waiting is not null).Outlook.Waiting);
        Assert.Contains("store is full", await Refusal(client.Submit(LocalCluster.Toy(1, 1))));
        Assert.Matches("503.*store is full", $"{LocalCluster.Probe($"{cluster.Url()}/readyz")}");
        Assert.Equal(200, LocalCluster.Probe($"{cluster.Url()}/readyz?exclude=space").Status);
        Assert.Equal(1, await cluster.Metric("actorgeo_store_full"));
        int Starts() => seed.Errors.Split("Coordinating job").Length;
        int starts = Starts();
        await Task.Delay(3000);
        Assert.Equal(starts, Starts());
        async Task Remove(string job)
        {
            // Another writer takes whatever comes free.
            disk.Fill();
            Assert.Equal(JobState.Cancelled, (await client.Cancel(job)).State);
            disk.Fill();
            Assert.Equal(new Deleted(1), await client.Delete(job));
            disk.Fill();
        }

        await Remove(unwanted[0]);
        string[] Scratches() => Directory.GetDirectories(cluster.Files.Root, "actorgeo-*");
        string earlier = Assert.Single(Scratches());
        seed.Kill();
        seed = cluster.StartSeed();
        cluster.AwaitJob(kept, job => job.IsActive);
        await Remove(unwanted[1]);
        Assert.NotEqual(earlier, Assert.Single(Scratches()));

        disk.Free();

        Assert.Equal(JobState.Done, cluster.AwaitJob(kept, job => !job.IsActive).State);
        Assert.Equal(200, LocalCluster.Probe($"{cluster.Url()}/readyz").Status);
        seed.Signal("TERM");
        seed.AssertExit(0);
        Assert.Empty(Scratches());
    }

    [Fact]
    public async Task Stalled_uploads_block_neither_a_submission_nor_the_seeds_stop()
    {
        using var cluster = new LocalCluster { WithToys = true };
        using ClusterClient client = cluster.Client();
        Child seed = cluster.StartSeed();
        cluster.AwaitMembers(0);

        // So much keeps a request above the web server's least average rate for an hour.
        byte[] start = Encoding.ASCII.GetBytes(
            "POST /api/v1/jobs HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: 9000000\r\n\r\n"
                + "--b\r\nContent-Disposition: form-data; name=job\r\n\r\n1 1\r\n--b\r\nContent-Disposition: form-data; name=a\r\n\r\n"
                + new string('x', 900_000)
        );
        TcpClient[] stalled =
        [
            .. Enumerable.Range(0, UploadSlots.Count).Select(_ => new TcpClient("127.0.0.1", new Uri(cluster.Url()).Port)),
        ];
        Array.ForEach(stalled, upload => upload.GetStream().Write(start));
        await Task.Delay(1000);

        JobStatus job = await client.Submit(LocalCluster.Toy(1, 1));

        // The upload that gave way is cut, and the others go on.
        Assert.True(job.IsActive);
        Child.Until(() => stalled.Any(upload => upload.Client.Poll(0, SelectMode.SelectRead)), () => "No upload gave way.");
        Assert.Single(stalled, upload => upload.Client.Poll(0, SelectMode.SelectRead));
        seed.Signal("TERM");
        seed.AssertExit(0);
        Array.ForEach(stalled, upload => upload.Dispose());
    }
}
