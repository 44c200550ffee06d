using System.IO.Compression;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Storage;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Engine;

/// <summary>Each fixture is a store as a release left it: finished.yaml is done, and interrupted.yaml was killed in mid-chain.</summary>
public class StoredFormatTests
{
    [Theory]
    [InlineData("store-1.db.gz")]
    public void A_released_store_keeps_its_results_and_its_interrupted_job_resumes(string fixture)
    {
        using var scratch = new Scratch();
        string folder = Directory.CreateDirectory(scratch["out/.actorgeo"]).FullName;
        using (
            var packed = new GZipStream(
                File.OpenRead(Path.Combine(AppContext.BaseDirectory, "Fixtures", fixture)),
                CompressionMode.Decompress
            )
        )
        using (FileStream unpacked = File.Create(Path.Combine(folder, "jobs.db")))
        {
            packed.CopyTo(unpacked);
        }

        using (Database database = Database.Open(folder))
        {
            var store = new JobStore(database, TimeProvider.System);
            JobStatus finished = store.List(9).Single(job => job.State == JobState.Done);
            IReadOnlyList<ResultFile> results = store.Results.List(finished.Id);
            Assert.Equal((finished.Id, "finished.yaml"), (store.GetPackage(finished.Id).Id, finished.Name));
            Assert.Contains(results, file => file.Name == "report.html");
            Assert.All(results, file =>
                Assert.Equal(file.Sha256, ContentAddress.Of([.. store.Results.Read(finished.Id, file.Name).SelectMany(part => part)]))
            );

            JobPackage interrupted = store.GetPackage(store.ActiveJobs().Single());
            scratch.Write(interrupted.Name, interrupted.Text);
            Assert.All(interrupted.Files, file => File.WriteAllBytes(scratch[file.Key], file.Value));
        }

        using var run = Child.ActorGeo("run", scratch["interrupted.yaml"], "--out", scratch["out"]);

        run.AssertExit(0);
        Assert.Contains("Sampling: 1 of 4, resumed", run.Errors);

        // The data were made with this slope.
        Assert.Equal(0.002, new Results(scratch["out"]).Parameter("z", "altitude")["q500"], 0.0005);
    }
}
