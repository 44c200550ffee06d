using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Storage;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Engine;

public class JobStoreTests
{
    private static readonly JobPackage Package = new(
        "'; DROP TABLE jobs; --",
        "text\0é",
        new Dictionary<string, byte[]> { ["../a b.csv"] = [1, 2], ["empty"] = [] }
    );

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public void A_job_goes_through_its_states_and_leaves_nothing_when_deleted(string kind)
    {
        using var scratch = new Scratch();
        using Postgres postgres = kind == "postgres" ? new() : null;
        using Database database = Database.Open(postgres?.Connection ?? scratch["store"]);
        var clock = new Clock();
        (var store, string job) = (new JobStore(database, clock), Package.Id);
        var step = new StepDone(
            new(job, "stage", 3, WorkerKind.Chain, "worker", "run"),
            0,
            store.Work.Wrap(job, [7]),
            store.Work.Wrap(job, []),
            1
        );
        byte[] large = new byte[20_000_000];
        new Random(1).NextBytes(large);
        File.WriteAllBytes(Path.Combine(Directory.CreateDirectory(scratch["results/figures"]).FullName, "large"), large);
        long Rows(string table) => database.Query($"SELECT COUNT(*) FROM {table}", row => row.GetInt64(0))[0];

        Assert.Equal((true, true), (store.WouldQueue(job), store.Submit(Package, "trace")));
        Assert.Equal((false, false), (store.WouldQueue(job), store.Submit(Package)));
        Assert.Equal((job, "trace"), (store.GetPackage(job).Id, store.GetTrace(job)));
        store.Work.PutStep(step);
        store.Work.PutStep(step);
        Assert.True(store.TryProgress(job, new(0, "Stage", 1, 2, 0)) && store.TryProgress(job, null));
        Assert.Equal(
            (JobState.Running, 1, 0),
            (store.Find(job).State, store.Find(job).Progress.Done, store.DeleteOlderThan(TimeSpan.Zero))
        );

        Assert.True(store.TryEnd(job, JobState.Cancelled));
        Assert.False(store.TryProgress(job, null) || store.TryComplete(job, scratch["results"], []) || store.TryEnd(job, JobState.Failed));
        Assert.True(store.WouldQueue(job) && store.Submit(Package));
        Assert.Equal([7], store.Work.GetBlob(job, Assert.Single(store.Work.GetSteps(job, "stage")).Output));

        Assert.True(store.TryComplete(job, scratch["results"], ["careful"]));
        store.Work.PutStep(step);
        Assert.Equal([new ResultFile("figures/large", large.Length, ContentAddress.Of(large))], store.Results.List(job));
        Assert.Equal(ContentAddress.Of(large), ContentAddress.Of([.. store.Results.Read(job, "figures/large").SelectMany(part => part)]));
        Assert.Equal(
            (false, "careful", 0, 2 + 3),
            (store.Submit(Package), store.List(9).Single().Warnings.Single(), Rows("steps"), Rows("blobs"))
        );

        Assert.False(store.WouldQueue(job));
        database.Transact(sql => sql.Execute("UPDATE jobs SET program = '0.0.1'"));
        Assert.True(store.WouldQueue(job) && store.Submit(Package) && store.TryEnd(job, JobState.Cancelled));

        clock.Now += TimeSpan.FromDays(2);
        Assert.Equal((0, 1), (store.DeleteOlderThan(TimeSpan.FromDays(3)), store.DeleteOlderThan(TimeSpan.FromDays(1))));
        Assert.All(["jobs", "inputs", "blobs", "steps", "results"], table => Assert.Equal(0, Rows(table)));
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

    [Fact]
    public void A_PostgreSQL_URL_means_what_it_does_to_libpq()
    {
        var settings = PostgresDatabase.Settings("postgresql://geo:p%40ss@db.example:6543/maps?sslmode=verify-full");
        Assert.Equal(
            ("geo", "p@ss", "db.example", 6543, "maps", Npgsql.SslMode.VerifyFull),
            (settings.Username, settings.Password, settings.Host, settings.Port, settings.Database, settings.SslMode)
        );
    }

    private sealed class Clock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = DateTimeOffset.UnixEpoch.AddYears(50);

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
