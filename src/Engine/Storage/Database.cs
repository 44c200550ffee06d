using System.Data.Common;
using ActorGeo.Contracts;

namespace ActorGeo.Engine.Storage;

/// <summary>The SQL database under the job store. Opening it brings it to the current <see cref="Schema"/>.</summary>
internal abstract class Database : IDisposable
{
    /// <summary>Where the blobs go unless a seed is told otherwise; null for the database itself.</summary>
    public abstract string? BlobFolder { get; }

    /// <summary>Where its files are; null for a server.</summary>
    public string? Folder => Path.GetDirectoryName(BlobFolder);

    /// <summary>A folder for SQLite, or a PostgreSQL connection string or URL.</summary>
    public static Database Open(string location)
    {
        if (PostgresDatabase.IsConnection(location))
        {
            return new PostgresDatabase(location);
        }

        // A mistyped connection must not become a new, empty store in a folder that is named after its password.
        bool isLikeConnection = location.IndexOf(":/", StringComparison.Ordinal) > 1 || location.Count(letter => letter == '=') > 1;
        return isLikeConnection && !Directory.Exists(location)
            ? throw new InputException(
                "The store is neither a folder that exists nor a PostgreSQL connection. "
                    + "Write postgresql://user:password@host/database, or make the folder first."
            )
            : new SqliteDatabase(location);
    }

    /// <summary>Runs statements as one transaction.</summary>
    /// <param name="durable">Whether it must survive a power cut. What can be computed again need only survive a crash.</param>
    public abstract T Transact<T>(Func<Sql, T> work, bool durable = false);

    /// <summary>Runs a durable transaction while no other of this kind runs, on any seed. These decide which blobs are needed.</summary>
    public abstract T TransactAlone<T>(Func<Sql, T> work);

    public abstract List<T> Query<T>(string text, Func<DbDataReader, T> read, params object?[] values);

    /// <summary>Gives the space of deleted rows back to the disk.</summary>
    /// <param name="isUrgent">Whether to do so even where the database would see to it in time.</param>
    public abstract void Shrink(bool isUrgent = false);

    /// <summary>Holds some of the disk back for <see cref="EvenIfFull"/>, where the database is a file.</summary>
    public virtual void KeepReserve() { }

    /// <summary>Runs a transaction that must succeed on a full disk. It may be tried several times.</summary>
    public virtual T EvenIfFull<T>(Func<T> transaction) => transaction();

    public abstract void Dispose();
}

/// <summary>Statements on one connection. Values are always parameters, named @p0, @p1 and so on.</summary>
/// <param name="timeoutSeconds">Of each statement: 0 for no limit, and null for the connection's own.</param>
internal sealed class Sql(DbConnection connection, int? timeoutSeconds = null)
{
    public DbConnection Connection => connection;

    /// <summary>Returns the number of rows changed.</summary>
    public int Execute(string text, params object?[] values)
    {
        using DbCommand command = Command(text, values);
        return command.ExecuteNonQuery();
    }

    public List<T> Query<T>(string text, Func<DbDataReader, T> read, params object?[] values)
    {
        using DbCommand command = Command(text, values);
        using DbDataReader reader = command.ExecuteReader();
        var rows = new List<T>();
        while (reader.Read())
        {
            rows.Add(read(reader));
        }

        return rows;
    }

    private DbCommand Command(string text, object?[] values)
    {
        DbCommand command = connection.CreateCommand();
        command.CommandText = text;
        if (timeoutSeconds is int limit)
        {
            command.CommandTimeout = limit;
        }

        for (int i = 0; i < values.Length; i++)
        {
            DbParameter parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{i}", values[i] ?? DBNull.Value);
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
