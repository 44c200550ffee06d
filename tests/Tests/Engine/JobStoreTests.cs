using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Storage;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Engine;

public class JobStoreTests
{
    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task A_job_goes_through_its_states_and_leaves_nothing_when_deleted(string kind)
    {
        using var scratch = new Scratch();
        using Postgres postgres = kind == "postgres" ? new() : null;
        using Database database = Database.Open(postgres?.Connection ?? scratch["store"]);
        var clock = new Clock();
        var store = new JobStore(database, new BlobSettings().Open(database), clock);
        JobPackage package = await Upload(store, "'; DROP TABLE jobs; --", ("../a b.csv", [1, 2]), ("empty", []));
        string job = package.Id;
        var storage = new JobStorage(store.Blobs, job, () => []);
        var step = new StepDone(new(job, "stage", 3, WorkerKind.Chain, "worker", "run"), 0, storage.Wrap([7]), storage.Wrap([]), 1);
        byte[] large = new byte[20_000_000];
        new Random(1).NextBytes(large);
        File.WriteAllBytes(Path.Combine(Directory.CreateDirectory(scratch["results/figures"]).FullName, "large"), large);
        long Rows(string table) => database.Query($"SELECT COUNT(*) FROM {table}", row => row.GetInt64(0))[0];

        Assert.Equal((true, true), (store.WouldQueue(job), store.Submit(package, "trace")));
        Assert.Equal((false, false), (store.WouldQueue(job), store.Submit(package)));
        Assert.Equal((job, "trace"), (store.GetPackage(job).Id, store.GetTrace(job)));
        store.Work.PutStep(step);
        store.Work.PutStep(step);
        BlobRange tiles = storage.Put(new byte[] { 1, 2, 3, 4 });
        storage.Put(new byte[] { 9 });
        Assert.True(store.TryProgress(job, new(0, "Stage", 1, 2, 0)) && store.TryProgress(job, null));
        Assert.Equal(
            (JobState.Running, 1, 0),
            (store.Find(job).State, store.Find(job).Progress.Done, store.DeleteOlderThan(TimeSpan.Zero))
        );

        Assert.True(store.TryEnd(job, JobState.Cancelled));
        Assert.False(store.TryProgress(job, null) || store.TryComplete(job, scratch["results"], new([], [])));
        Assert.False(store.TryEnd(job, JobState.Failed));
        Assert.True(store.WouldQueue(job) && store.Submit(package));
        Assert.Equal([7], Assert.Single(store.Work.GetOutputs(job, "stage", 3)).Inline);
        Assert.Empty(Assert.Single(store.Work.GetSteps(job, "stage")).Checkpoint.Inline);

        AssembledFile map = new("map", [tiles.Slice(2, 2), tiles.Slice(0, 1)], "hash");
        store.Histories.Put(job, JobHistory.Empty with { InstructionSets = ["wide"] });
        Assert.True(store.TryComplete(job, scratch["results"], new([map], ["careful"], "It is dry.")));
        Assert.Equal(("It is dry.", "wide"), (store.Find(job).Headline, store.Histories.Get(job).InstructionSets.Single()));
        store.Work.PutStep(step);
        Assert.Equal(
            [new("figures/large", large.Length, ContentAddress.Of(large)), new ResultFile("map", 3, "hash")],
            store.Results.List(job)
        );
        Assert.Equal(ContentAddress.Of(large), ContentAddress.Of(await Read(store, job, "figures/large")));
        Assert.Equal([3, 4, 1], await Read(store, job, "map"));
        Assert.Equal(
            (false, "careful", 0, 3 + 1),
            (store.Submit(package), store.List(9).Single().Warnings.Single(), Rows("finished_steps"), store.Blobs.List(job).Count)
        );

        // What a slow node writes after the end goes with the later sweep, and the results stay.
        storage.Put(new byte[] { 10 });
        clock.Now += Sweeper.Delay;
        store.Sweep();
        Assert.Equal((3 + 1, 0), (store.Blobs.List(job).Count, Rows("sweeps")));

        Assert.False(store.WouldQueue(job));
        database.Transact(sql => sql.Execute("UPDATE jobs SET program = '0.0.1'"));
        Assert.True(store.WouldQueue(job) && store.Submit(package) && store.TryEnd(job, JobState.Cancelled));

        clock.Now += TimeSpan.FromDays(2);
        Assert.Equal((0, 1), (store.DeleteOlderThan(TimeSpan.FromDays(3)), store.DeleteOlderThan(TimeSpan.FromDays(1))));
        Assert.All(["jobs", "input_files", "input_pieces", "pieces", "blobs", "finished_steps", "result_files", "histories"], table =>
            Assert.Equal(0, Rows(table))
        );
        Assert.Empty(store.Blobs.List(job).Concat(store.Blobs.List(BlobNames.Inputs)));
    }

    [Fact]
    public async Task An_input_goes_with_its_last_job_and_an_abandoned_upload_after_a_day()
    {
        using var scratch = new Scratch();
        using Database database = Database.Open(scratch["store"]);
        var clock = new Clock();
        var store = new JobStore(database, new BlobSettings().Open(database), clock);
        JobPackage first = await Upload(store, "first", ("shared", [1]), ("own", [2]));
        JobPackage second = await Upload(store, "second", ("shared", [1]));
        JobPackage late = await Upload(store, "late", ("shared", [1]));
        await Upload(store, "abandoned", ("other", [3]));
        int[] Kept() => [.. store.Blobs.List(BlobNames.Inputs).Select(hash => (int)store.Blobs.Get(BlobNames.Inputs, hash)[0]).Order()];
        Assert.All([first, second], job => Assert.True(store.Submit(job) && store.TryEnd(job.Id, JobState.Cancelled)));

        store.TryDelete(first.Id);
        store.Sweep();
        Assert.Equal([1, 3], Kept());

        clock.Now += InputStore.UploadLife + TimeSpan.FromSeconds(1);
        store.Sweep();
        Assert.Equal([1], Kept());

        store.TryDelete(second.Id);
        Assert.Empty(Kept());
        Assert.Throws<KeyNotFoundException>(() => store.Submit(late));
        Assert.Null(store.Find(late.Id));
    }

    [Fact]
    public async Task The_later_sweep_of_a_deleted_job_spares_it_once_it_is_submitted_again()
    {
        using var scratch = new Scratch();
        using Database database = Database.Open(scratch["store"]);
        var clock = new Clock();
        var store = new JobStore(database, new BlobSettings().Open(database), clock);
        JobPackage job = await Upload(store, "job");
        Assert.True(store.Submit(job) && store.TryEnd(job.Id, JobState.Failed) && store.TryDelete(job.Id) && store.Submit(job));
        BlobRange blob = new JobStorage(store.Blobs, job.Id, () => []).Put(new byte[] { 1 });

        clock.Now += Sweeper.Delay;
        store.Sweep();

        Assert.Equal([blob.Hash], store.Blobs.List(job.Id));
    }

    [Fact]
    public void A_store_opens_only_with_its_own_blobs_wherever_they_have_been_moved()
    {
        using var scratch = new Scratch();
        using Database database = Database.Open(scratch["store"]);
        using Database other = Database.Open(scratch["other"]);
        new BlobSettings().Open(database).Put(BlobNames.Inputs, ContentAddress.Of([1]), new byte[] { 1 });
        var moved = new BlobSettings(scratch["moved"]);

        Assert.Contains("blobs are not in", Assert.Throws<InputException>(() => moved.Open(database)).Message);
        Directory.Move(scratch["store/blobs"], scratch["moved"]);
        Assert.Equal([1], moved.Open(database).Get(BlobNames.Inputs, ContentAddress.Of([1])));
        Assert.Contains("of another job store", Assert.Throws<InputException>(() => moved.Open(other)).Message);
    }

    [Fact]
    public void A_store_from_a_later_version_is_refused()
    {
        using var scratch = new Scratch();
        using (Database database = Database.Open(scratch["store"]))
        {
            database.Transact(sql => sql.Execute("UPDATE schema_version SET version = 999"));
        }

        Assert.Contains("a later ActorGeo", Assert.Throws<NotSupportedException>(() => Database.Open(scratch["store"])).Message);
    }

    internal static async Task<byte[]> Read(JobStore store, string job, string name)
    {
        using var content = new MemoryStream();
        await store.Results.Copy(job, name, 0, store.Results.List(job).Single(file => file.Name == name).Size, content, default);
        return content.ToArray();
    }

    private static async Task<JobPackage> Upload(JobStore store, string name, params (string Path, byte[] Content)[] files)
    {
        var pieced = new List<PiecedFile>();
        foreach ((string path, byte[] content) in files)
        {
            pieced.Add(await PiecedFile.Cut(path, new MemoryStream(content), store.Inputs.Put));
        }

        return store.Inputs.Reader.Package(name, "text\0é", pieced);
    }

    private sealed class Clock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = DateTimeOffset.UnixEpoch.AddYears(50);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
