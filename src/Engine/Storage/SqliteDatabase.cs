using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace ActorGeo.Engine.Storage;

/// <summary>One file, for one process.</summary>
internal sealed class SqliteDatabase : Database
{
    private readonly SqliteConnection _connection;
    private readonly Sql _sql;
    private readonly Lock _lock = new();

    public SqliteDatabase(string folder)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, "jobs.db");
        _connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = path,
                Pooling = false,
                DefaultTimeout = 1,
            }.ToString()
        );
        _sql = new Sql(_connection);
        try
        {
            _connection.Open();

            // The exclusive lock keeps a second seed from running the same jobs.
            _sql.Execute("PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 67108864");
            Transact(sql =>
            {
                Migrate(sql, "BLOB");
                return true;
            });
        }
        catch
        {
            _connection.Dispose();
            throw;
        }
    }

    public override bool CrashesAlone => false;

    public override T Transact<T>(Func<Sql, T> work, bool durable = false)
    {
        lock (_lock)
        {
            _sql.Execute(durable ? "PRAGMA synchronous = FULL" : "PRAGMA synchronous = NORMAL");
            using SqliteTransaction transaction = _connection.BeginTransaction();
            T result = work(_sql);
            transaction.Commit();
            return result;
        }
    }

    public override List<T> Query<T>(string text, Func<DbDataReader, T> read, params object?[] values)
    {
        lock (_lock)
        {
            return _sql.Query(text, read, values);
        }
    }

    public override void Dispose()
    {
        lock (_lock)
        {
            _connection.Dispose();
        }
    }
}
