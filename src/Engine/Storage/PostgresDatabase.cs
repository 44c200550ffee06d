using System.Data.Common;
using System.Web;
using ActorGeo.Contracts;
using Npgsql;

namespace ActorGeo.Engine.Storage;

/// <summary>A server that several seeds share.</summary>
internal sealed class PostgresDatabase : Database
{
    private readonly NpgsqlDataSource _source;

    public PostgresDatabase(string location)
    {
        _source = NpgsqlDataSource.Create(Settings(location));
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
        IsUrl(location)
        || location.Split(';').Any(part => part.Split('=') is [var key, _, ..] && key.Trim().ToUpperInvariant() is "HOST" or "SERVER");

    /// <summary>From Npgsql's own form, or from a URL as libpq takes it.</summary>
    public static NpgsqlConnectionStringBuilder Settings(string location)
    {
        try
        {
            return IsUrl(location) ? FromUrl(new Uri(location)) : new NpgsqlConnectionStringBuilder(location);
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The text may hold a password, so it is not repeated.
            throw new InputException(
                "The store's connection is malformed. Write Host=...;Database=...;Username=...;Password=..., or postgresql://user:password@host/database."
            );
        }
    }

    public override T Transact<T>(Func<Sql, T> work, bool durable = false)
    {
        using NpgsqlConnection connection = _source.OpenConnection();
        using NpgsqlTransaction transaction = connection.BeginTransaction();
        var sql = new Sql(connection);
        if (!durable)
        {
            sql.Execute("SET LOCAL synchronous_commit = off");
        }

        T result = work(sql);
        transaction.Commit();
        return result;
    }

    public override T TransactAlone<T>(Func<Sql, T> work) =>
        Transact(
            sql =>
            {
                new Sql(sql.Connection, timeoutSeconds: 0).Execute("SELECT pg_advisory_xact_lock(7301)");
                return work(sql);
            },
            durable: true
        );

    public override List<T> Query<T>(string text, Func<DbDataReader, T> read, params object?[] values)
    {
        using NpgsqlConnection connection = _source.OpenConnection();
        return new Sql(connection).Query(text, read, values);
    }

    public override void Dispose() => _source.Dispose();

    private static bool IsUrl(string location) =>
        location.StartsWith("postgres://", StringComparison.Ordinal) || location.StartsWith("postgresql://", StringComparison.Ordinal);

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        string[] user = [.. url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.IdnHost,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Database = Uri.UnescapeDataString(url.AbsolutePath.TrimStart('/')),
            Username = user[0],
            Password = user.ElementAtOrDefault(1),
        };
        var query = HttpUtility.ParseQueryString(url.Query);
        foreach (string key in query.AllKeys.OfType<string>())
        {
            settings[key] = key == "sslmode" ? query[key]!.Replace("-", "", StringComparison.Ordinal) : query[key];
        }

        return settings;
    }
}
