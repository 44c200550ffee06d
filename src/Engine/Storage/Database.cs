using System.Data.Common;

namespace ActorGeo.Engine.Storage;

/// <summary>The SQL database under the job store, with its schema. docs/formats.md describes it.</summary>
internal abstract class Database : IDisposable
{
    protected const long SchemaVersion = 1;

    /// <summary>Whether the database can crash, and so lose its last writes, while we run on.</summary>
    public abstract bool CrashesAlone { get; }

    /// <summary>A folder for SQLite, or a PostgreSQL connection string or URL.</summary>
    public static Database Open(string location) =>
        PostgresDatabase.IsConnection(location) ? new PostgresDatabase(location) : new SqliteDatabase(location);

    /// <summary>Runs statements as one transaction.</summary>
    /// <param name="durable">Whether it must survive a power cut. What can be computed again need only survive a crash.</param>
    public abstract T Transact<T>(Func<Sql, T> work, bool durable = false);

    public abstract List<T> Query<T>(string text, Func<DbDataReader, T> read, params object?[] values);

    public abstract void Dispose();

    protected static void Migrate(Sql sql, string binary)
    {
        sql.Execute("CREATE TABLE IF NOT EXISTS schema_version (version BIGINT NOT NULL)");
        long version = sql.Query("SELECT version FROM schema_version", row => row.GetInt64(0)).SingleOrDefault();
        if (version > SchemaVersion)
        {
            throw new NotSupportedException($"The job store was written by a later ActorGeo (schema {version}). Upgrade this one.");
        }

        if (version == 0)
        {
            sql.Execute(
                $"""
                CREATE TABLE jobs (
                    id TEXT PRIMARY KEY, name TEXT NOT NULL, text {binary} NOT NULL, program TEXT NOT NULL, state TEXT NOT NULL,
                    submitted BIGINT NOT NULL, updated BIGINT NOT NULL, trace TEXT, progress TEXT, error TEXT, warnings TEXT);
                CREATE INDEX jobs_by_state ON jobs (state);
                CREATE TABLE inputs (job TEXT NOT NULL, path TEXT NOT NULL, hash TEXT NOT NULL, PRIMARY KEY (job, path));
                CREATE TABLE blobs (job TEXT NOT NULL, hash TEXT NOT NULL, content {binary} NOT NULL, PRIMARY KEY (job, hash));
                CREATE TABLE steps (
                    job TEXT NOT NULL, stage TEXT NOT NULL, unit INTEGER NOT NULL, step INTEGER NOT NULL,
                    output TEXT NOT NULL, checkpoint TEXT NOT NULL, PRIMARY KEY (job, stage, unit, step));
                CREATE TABLE results (
                    job TEXT NOT NULL, name TEXT NOT NULL, part INTEGER NOT NULL, hash TEXT NOT NULL, size BIGINT NOT NULL,
                    sha256 TEXT NOT NULL, PRIMARY KEY (job, name, part));
                INSERT INTO schema_version VALUES (1);
                """
            );
        }
    }
}

/// <summary>Statements on one connection. Values are always parameters, named @p0, @p1 and so on.</summary>
internal sealed class Sql(DbConnection connection)
{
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
        for (int i = 0; i < values.Length; i++)
        {
            DbParameter parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = ($"@p{i}", values[i] ?? DBNull.Value);
            command.Parameters.Add(parameter);
        }

        return command;
    }
}
