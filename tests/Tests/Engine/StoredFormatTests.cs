using System.Data.Common;
using System.Formats.Tar;
using System.IO.Compression;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Storage;
using ActorGeo.Tests.Cluster;
using ActorGeo.Tests.Support;
using Microsoft.Data.Sqlite;
using Npgsql;

namespace ActorGeo.Tests.Engine;

/// <summary>Each fixture is a store as a release left it: finished.yaml is done, and interrupted.yaml was killed in mid-chain.</summary>
[Slow]
public sealed class StoredFormatTests : IDisposable
{
    private const string Version1 = "store-1.db.gz";

    private readonly Scratch _scratch = new();

    private string Folder => _scratch["out/.actorgeo"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(Version1)]
    [InlineData("store-2.tar.gz")]
    [InlineData("store-3.tar.gz")]
    public async Task A_released_store_keeps_its_results_and_its_interrupted_job_resumes(string fixture)
    {
        Unpack(fixture);
        using (Database database = Database.Open(Folder))
        {
            var store = new JobStore(database, new BlobSettings().Open(database), TimeProvider.System);
            await AssertKeepsResults(store);
            JobPackage interrupted = store.GetPackage(store.ActiveJobs().Single());
            _scratch.Write(interrupted.Name, interrupted.Text);
            foreach ((string path, InputContent content) in interrupted.Contents)
            {
                using FileStream file = File.Create(_scratch[path]);
                content.Open().CopyTo(file);
            }
        }

        using var run = Child.ActorGeo("run", _scratch["interrupted.yaml"], "--out", _scratch["out"]);

        run.AssertExit(0);
        Assert.Contains("Sampling: 1 of 4, resumed", run.Errors);
        AssertSlope(_scratch["out"]);
        Assert.False(Directory.Exists(Folder));
    }

    [Fact]
    public async Task A_store_of_version_1_on_PostgreSQL_keeps_its_results_and_its_interrupted_job_resumes()
    {
        using var postgres = new Postgres();
        Unpack(Version1);
        using DbConnection copy = CopyTo(postgres);
        using var cluster = new LocalCluster { Variables = { ["ACTORGEO_STORE"] = postgres.Connection } };
        string job = new Sql(copy).Query("SELECT id FROM jobs WHERE state <> 'done'", row => row.GetString(0)).Single();
        cluster.StartSeed();
        cluster.StartNode(2);

        JobStatus ended = cluster.AwaitJob(job, status => !status.IsActive);

        cluster.Command("fetch", job, "--cluster", cluster.Url(), "--out", cluster.Files["out"]).AssertExit(0);
        Assert.Equal(JobState.Done, ended.State);
        AssertSlope(cluster.Files["out"]);
        using Database database = Database.Open(postgres.Connection);
        await AssertKeepsResults(new JobStore(database, new BlobSettings().Open(database), TimeProvider.System));
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task A_migration_that_is_stopped_in_either_of_its_phases_loses_nothing(string kind)
    {
        using Postgres postgres = kind == "postgres" ? new() : null;
        Unpack(Version1);
        string location = postgres?.Connection ?? Folder;
        var settings = new BlobSettings(_scratch["blobs"]);
        void Execute(string text)
        {
            using DbConnection connection = postgres is null ? OpenSqlite() : new NpgsqlConnection(location);
            connection.Open();
            new Sql(connection).Execute(text);
        }

        using DbConnection copy = postgres is null ? null : CopyTo(postgres);

        // The tables' migration fails at its last statement.
        void RemakeVersion(string column) =>
            Execute($"DROP TABLE schema_version; CREATE TABLE schema_version ({column}); INSERT INTO schema_version VALUES (1)");
        RemakeVersion("version BIGINT CHECK (version < 2)");
        Assert.ThrowsAny<DbException>(() => Database.Open(location));
        RemakeVersion("version BIGINT");
        using Database database = Database.Open(location);

        // The move of the blobs fails at the last of a job's, whose place is taken.
        long Rows() => database.Query("SELECT COUNT(*) FROM blobs", row => row.GetInt64(0))[0];
        string job = database.Query("SELECT id FROM jobs WHERE state = 'done'", row => row.GetString(0)).Single();
        DirectoryInfo obstacle = Directory.CreateDirectory(_scratch[$"blobs/{job}/{new DatabaseBlobStore(database).List(job)[^1]}"]);
        long before = Rows();
        Assert.ThrowsAny<SystemException>(() => settings.Open(database));
        Assert.InRange(Rows(), 1, before - 1);
        obstacle.Delete();

        var store = new JobStore(database, settings.Open(database), TimeProvider.System);
        await AssertKeepsResults(store);
        Assert.Equal(0, Rows());
        (string interrupted, string stage) = database.Query("SELECT job, stage FROM finished_steps", row =>
            (row.GetString(0), row.GetString(1))
        )[0];
        Assert.All(store.Work.GetSteps(interrupted, stage), step =>
            Assert.Equal(step.Checkpoint.Hash, ContentAddress.Of(store.Blobs.Get(interrupted, step.Checkpoint.Hash)))
        );
    }

    private static async Task AssertKeepsResults(JobStore store)
    {
        string job = store.List(9).Single(status => status is { Name: "finished.yaml", State: JobState.Done }).Id;
        IReadOnlyList<ResultFile> results = store.Results.List(job);
        Assert.Equal(job, store.GetPackage(job).Id);
        Assert.Contains(results, file => file.Name == "report.html");
        foreach (ResultFile file in results)
        {
            Assert.Equal(file.Sha256, ContentAddress.Of(await JobStoreTests.Read(store, job, file.Name)));
        }
    }

    /// <summary>The data were made with this slope.</summary>
    private static void AssertSlope(string folder) => Assert.Equal(0.002, new Results(folder).Parameter("z", "altitude")["q500"], 0.0005);

    private void Unpack(string fixture)
    {
        Directory.CreateDirectory(Folder);
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", fixture);
        using var packed = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        if (fixture.EndsWith(".tar.gz", StringComparison.Ordinal))
        {
            TarFile.ExtractToDirectory(packed, Folder, overwriteFiles: false);
            return;
        }

        using FileStream unpacked = File.Create(Path.Combine(Folder, "jobs.db"));
        packed.CopyTo(unpacked);
    }

    private SqliteConnection OpenSqlite() => new($"Data Source={Path.Combine(Folder, "jobs.db")};Pooling=false");

    /// <summary>Version 1 has the same tables in both databases, so the fixture's rows make a store in PostgreSQL.</summary>
    private NpgsqlConnection CopyTo(Postgres postgres)
    {
        using SqliteConnection source = OpenSqlite();
        var target = new NpgsqlConnection(postgres.Connection);
        source.Open();
        target.Open();
        new Sql(target).Execute("CREATE TABLE schema_version (version BIGINT NOT NULL)");
        Schema.CreateVersion1(new Sql(target), "BYTEA");
        foreach (string table in new[] { "jobs", "inputs", "blobs", "steps", "results" })
        {
            static object[] Values(DbDataReader row) => [.. Enumerable.Range(0, row.FieldCount).Select(row.GetValue)];
            foreach (object[] values in new Sql(source).Query($"SELECT * FROM {table}", Values))
            {
                new Sql(target).Execute($"INSERT INTO {table} VALUES ({string.Join(", ", values.Select((_, i) => $"@p{i}"))})", values);
            }
        }

        return target;
    }
}
