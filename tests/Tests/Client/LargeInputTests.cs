using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Cluster;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Client;

public class LargeInputTests
{
    [Fact]
    public void A_run_here_joins_its_assembled_files_and_leaves_no_blobs()
    {
        using var here = new LocalCluster();
        Directory.CreateDirectory(here.Files["out/.actorgeo/staging"]);
        here.Files.Write("out/.actorgeo/staging/stale.csv", "of an interrupted run");

        here.ToyCommand("run", CopyJob.Write(here.Files), "--out", here.Files["out"]).AssertExit(0);

        CopyJob.AssertCopied(here.Files);
        Assert.Equal(["maps", "run.json"], Directory.GetFileSystemEntries(here.Files["out"]).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData("time")]
    [InlineData("length")]
    [InlineData("deleted")]
    public void A_large_file_is_read_in_place_and_a_change_to_it_is_noticed(string change)
    {
        using var scratch = new Scratch();
        InputContent content = JobPacker.Pack(CopyJob.Write(scratch)).Contents["relief.bin"];
        string path = scratch["relief.bin"];
        DateTime written = File.GetLastWriteTimeUtc(path);
        using Stream open = content.Open();
        open.Position = 15_000_000;
        Assert.Equal((FileHash.Of(path), File.ReadAllBytes(path)[15_000_000]), (content.Hash, (byte)open.ReadByte()));

        File.AppendAllText(path, change == "length" ? "more" : "");
        File.SetLastWriteTimeUtc(path, change == "time" ? written.AddSeconds(1) : written);
        if (change == "deleted")
        {
            open.Dispose();
            File.Delete(path);
        }

        int Read() => change == "deleted" ? content.Open().ReadByte() : open.Read(new byte[100_000]) + open.Read(new byte[100_000]);
        Assert.Contains("relief.bin has changed", Assert.Throws<InputException>(() => Read()).Message);
    }

    [Fact]
    public void A_file_at_the_limit_is_read_at_its_end_and_one_past_it_is_refused_before_it_is_hashed()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This needs sparse files.");
        using var scratch = new Scratch();
        using var sparse = new FileStream(scratch["relief.bin"], FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        sparse.Position = JobPackage.MaxInputBytes - 1;
        sparse.WriteByte(7);
        using (Stream content = LocalFile.Find(sparse.Name, JobPackage.MaxInputBytes, message => new(message)).Open())
        {
            content.Seek(-1, SeekOrigin.End);
            Assert.Equal((7, -1), (content.ReadByte(), content.ReadByte()));
        }

        sparse.WriteByte(8);
        string job = scratch.Write("copy.yaml", "kind: explore\ndata: relief.bin");
        Assert.Contains("larger than the limit of 200 GB", Assert.Throws<InputException>(() => JobPacker.Pack(job)).Message);
    }
}
