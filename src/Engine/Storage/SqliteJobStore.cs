using System.Data.Common;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using Microsoft.Data.Sqlite;

namespace ActorGeo.Engine.Storage;

/// <summary>The job store in one SQLite file. docs/formats.md describes the schema.</summary>
internal sealed class SqliteJobStore : IJobStore, IDisposable
{
    private const long SchemaVersion = 1;

    private const string Schema = """
        CREATE TABLE IF NOT EXISTS jobs (id TEXT PRIMARY KEY, name TEXT NOT NULL, text TEXT NOT NULL);
        CREATE TABLE IF NOT EXISTS inputs (job TEXT NOT NULL, path TEXT NOT NULL, hash TEXT NOT NULL, PRIMARY KEY (job, path));
        CREATE TABLE IF NOT EXISTS blobs (job TEXT NOT NULL, hash TEXT NOT NULL, content BLOB NOT NULL, PRIMARY KEY (job, hash));
        CREATE TABLE IF NOT EXISTS steps (
            job TEXT NOT NULL, stage TEXT NOT NULL, unit INTEGER NOT NULL, step INTEGER NOT NULL, output TEXT NOT NULL, checkpoint TEXT NOT NULL,
            PRIMARY KEY (job, stage, unit, step));
        """;

    private readonly SqliteConnection _connection;
    private readonly Lock _lock = new();

    public SqliteJobStore(string path)
    {
        _connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = path, Pooling = false }.ToString());
        _connection.Open();
        long version = Query("PRAGMA user_version", row => row.GetInt64(0))[0];
        if (version > SchemaVersion)
        {
            _connection.Dispose();
            throw new IOException($"{path} was written by a later ActorGeo (schema {version}). Upgrade, or remove it to start again.");
        }

        // A killed process loses nothing. A power cut may lose the last steps, which are then computed again.
        Execute($"PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; BEGIN; {Schema} PRAGMA user_version = {SchemaVersion}; COMMIT;");
    }

    public void PutJob(JobPackage package) =>
        Transact(() =>
        {
            string job = package.Id;
            Execute("INSERT INTO jobs VALUES (@0, @1, @2) ON CONFLICT DO NOTHING", job, package.Name, package.Text);
            foreach ((string path, string hash) in package.Hashes)
            {
                Execute("INSERT INTO inputs VALUES (@0, @1, @2) ON CONFLICT DO NOTHING", job, path, hash);
                PutBlob(job, hash, package.Files[path]);
            }
        });

    public JobPackage GetJob(string job)
    {
        var files = Query("SELECT path, hash FROM inputs WHERE job = @0", row => (Path: row.GetString(0), Hash: row.GetString(1)), job)
            .ToDictionary(file => file.Path, file => GetBlob(job, file.Hash));
        return Query("SELECT name, text FROM jobs WHERE id = @0", row => new JobPackage(row.GetString(0), row.GetString(1), files), job)
            .Single();
    }

    public void PutBlob(string job, string hash, byte[] content) =>
        Execute("INSERT INTO blobs VALUES (@0, @1, @2) ON CONFLICT DO NOTHING", job, hash, content);

    public byte[] GetBlob(string job, string hash) =>
        Query("SELECT content FROM blobs WHERE job = @0 AND hash = @1", row => (byte[])row.GetValue(0), job, hash).SingleOrDefault()
        ?? throw new IOException($"The job store has lost blob {hash} of job {job}.");

    public void PutStep(StepDone done) =>
        Transact(() =>
        {
            (string job, string stage, int unit, _, _) = done.Address;
            foreach (Payload payload in new[] { done.Output, done.Checkpoint }.Where(payload => payload.Inline is not null))
            {
                PutBlob(job, payload.Hash, payload.Inline!);
            }

            Execute(
                "INSERT INTO steps VALUES (@0, @1, @2, @3, @4, @5) ON CONFLICT DO NOTHING",
                job,
                stage,
                unit,
                done.Step,
                done.Output.Hash,
                done.Checkpoint.Hash
            );
        });

    public IReadOnlyList<StoredStep> GetSteps(string job, string stage, int? unit = null) =>
        Query(
            "SELECT unit, step, output, checkpoint FROM steps WHERE job = @0 AND stage = @1 AND unit BETWEEN @2 AND @3 ORDER BY unit, step",
            row => new StoredStep(row.GetInt32(0), row.GetInt32(1), row.GetString(2), row.GetString(3)),
            job,
            stage,
            unit ?? 0,
            unit ?? int.MaxValue
        );

    public void Dispose()
    {
        lock (_lock)
        {
            _connection.Dispose();
        }
    }

    private void Transact(Action writes)
    {
        lock (_lock)
        {
            using SqliteTransaction transaction = _connection.BeginTransaction();
            writes();
            transaction.Commit();
        }
    }

    private void Execute(string sql, params object[] values) => Run(sql, values, command => command.ExecuteNonQuery());

    private List<T> Query<T>(string sql, Func<DbDataReader, T> read, params object[] values) => Run(sql, values, command =>
        {
            using DbDataReader reader = command.ExecuteReader();
            var rows = new List<T>();
            while (reader.Read())
            {
                rows.Add(read(reader));
            }

            return rows;
        });

    private T Run<T>(string sql, object[] values, Func<DbCommand, T> run)
    {
        lock (_lock)
        {
            using SqliteCommand command = _connection.CreateCommand();
            command.CommandText = sql;
            for (int i = 0; i < values.Length; i++)
            {
                command.Parameters.AddWithValue($"@{i}", values[i]);
            }

            return run(command);
        }
    }
}
