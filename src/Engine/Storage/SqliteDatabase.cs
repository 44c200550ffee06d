using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace ActorGeo.Engine.Storage;

/// <summary>One file, for one process.</summary>
internal sealed class SqliteDatabase : Database
{
    private readonly SqliteConnection _connection;
    private readonly Sql _sql;
    private readonly ReserveFile _reserve;
    private readonly Lock _lock = new();

    public SqliteDatabase(string folder)
    {
        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, "jobs.db");
        BlobFolder = Path.Combine(Path.GetDirectoryName(path)!, "blobs");
        _reserve = new(Path.Combine(Folder!, "reserve"));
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
            _sql.Execute("PRAGMA locking_mode = EXCLUSIVE; PRAGMA auto_vacuum = INCREMENTAL");
            _sql.Execute("PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 67108864");
            Transact(sql => Schema.Migrate(sql, "BLOB"));
        }
        catch
        {
            _connection.Dispose();
            throw;
        }
    }

    public override string BlobFolder { get; }

    /// <summary>Loads the library and its provider, which takes a tenth of a second, without touching a file.</summary>
    public static void Load()
    {
        using var connection = new SqliteConnection("Data Source=:memory:");
        connection.Open();
        new Sql(connection).Execute("CREATE TABLE loaded (name TEXT)");
    }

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

    public override T TransactAlone<T>(Func<Sql, T> work) => Transact(work, durable: true);

    public override List<T> Query<T>(string text, Func<DbDataReader, T> read, params object?[] values)
    {
        lock (_lock)
        {
            return _sql.Query(text, read, values);
        }
    }

    public override void Shrink(bool isUrgent = false)
    {
        lock (_lock)
        {
            if (Setting("freelist_count") > 0)
            {
                // A store of version 1 can give pages back only once it has been rebuilt.
                _sql.Query(Setting("auto_vacuum") == 0 ? "VACUUM" : "PRAGMA incremental_vacuum", _ => true);
                _sql.Execute("PRAGMA wal_checkpoint(TRUNCATE)");
            }
        }

        long Setting(string name) => _sql.Query($"PRAGMA {name}", row => row.GetInt64(0))[0];
    }

    public override void KeepReserve()
    {
        lock (_lock)
        {
            _reserve.Fill();
        }
    }

    public override T EvenIfFull<T>(Func<T> transaction)
    {
        lock (_lock)
        {
            while (true)
            {
                try
                {
                    return transaction();
                }
                catch (SqliteException fault) when (StoreSpace.IsLackOfSpace(fault) && _reserve.TryRelease())
                {
                    // The next try has a little more room.
                }
            }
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
