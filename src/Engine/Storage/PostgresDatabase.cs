using System.Data.Common;
using ActorGeo.Contracts;
using Npgsql;

namespace ActorGeo.Engine.Storage;

/// <summary>A server that several seeds share.</summary>
internal sealed class PostgresDatabase : Database
{
    /// <summary>How long a transaction may wait for its seed. One that runs alone may be deleting blobs in S3.</summary>
    private const int IdleSeconds = 10;
    private const int IdleSecondsAlone = 60;

    private readonly NpgsqlDataSource _source;

    public PostgresDatabase(string location)
    {
        NpgsqlConnectionStringBuilder settings = Settings(location);

        // Of several hosts, the store needs the one that takes writes. Npgsql checks a host only in a list, so one is listed twice.
        bool isList = settings.Host?.Contains(',') == true;
        settings.TargetSessionAttributes ??= isList ? "read-write" : null;
        settings.Host = isList || settings.TargetSessionAttributes is null ? settings.Host : $"{settings.Host},{settings.Host}";
        _source = NpgsqlDataSource.Create(settings);
        TransactAlone(sql =>
        {
            // A migration rewrites every input, which may take long.
            var patient = new Sql(sql.Connection, timeoutSeconds: 0);
            if (Schema.Migrate(patient, "BYTEA"))
            {
                // A range of a value that is not compressed is read without the rest.
                patient.Execute("ALTER TABLE blobs ALTER COLUMN content SET STORAGE EXTERNAL");
            }

            return true;
        });
    }

    public override string? BlobFolder => null;

    public static bool IsConnection(string location) =>
        PostgresUrl.Is(location)
        || location.Split(';').Any(part => part.Split('=') is [var key, _, ..] && key.Trim().ToUpperInvariant() is "HOST" or "SERVER");

    /// <summary>From Npgsql's own form, or from a URL as libpq takes it.</summary>
    public static NpgsqlConnectionStringBuilder Settings(string location)
    {
        try
        {
            return PostgresUrl.Is(location) ? PostgresUrl.Parse(location) : new NpgsqlConnectionStringBuilder(location);
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The text may hold a password, so it is not repeated.
            throw new InputException(
                "The store's connection is malformed. Write Host=...;Database=...;Username=...;Password=..., or postgresql://user:password@host/database."
            );
        }
    }

    public override T Transact<T>(Func<Sql, T> work, bool durable = false) => Transact(work, durable, IdleSeconds);

    public override T TransactAlone<T>(Func<Sql, T> work) =>
        Transact(
            sql =>
            {
                new Sql(sql.Connection, timeoutSeconds: 0).Execute("SELECT pg_advisory_xact_lock(7301)");
                return work(sql);
            },
            durable: true,
            IdleSecondsAlone
        );

    public override List<T> Query<T>(string text, Func<DbDataReader, T> read, params object?[] values)
    {
        using NpgsqlConnection connection = _source.OpenConnection();
        return new Sql(connection).Query(text, read, values);
    }

    public override void Shrink(bool isUrgent = false)
    {
        if (isUrgent)
        {
            using NpgsqlConnection connection = _source.OpenConnection();
            new Sql(connection, timeoutSeconds: 0).Execute("VACUUM blobs, finished_steps");
        }
    }

    public override void Dispose() => _source.Dispose();

    /// <summary>
    /// A seed that is frozen or cut off in mid-transaction would hold its locks for hours, so the server ends such a one.
    /// </summary>
    private T Transact<T>(Func<Sql, T> work, bool durable, int idleSeconds)
    {
        using NpgsqlConnection connection = _source.OpenConnection();
        using NpgsqlTransaction transaction = connection.BeginTransaction();
        var sql = new Sql(connection);
        string commit = durable ? "" : "; SET LOCAL synchronous_commit = off";
        sql.Execute($"SET LOCAL idle_in_transaction_session_timeout = '{idleSeconds}s'{commit}");
        T result = work(sql);
        transaction.Commit();
        return result;
    }
}
