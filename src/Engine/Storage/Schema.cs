using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;

namespace ActorGeo.Engine.Storage;

/// <summary>The job store's tables, version by version. docs/formats.md describes them.</summary>
internal static class Schema
{
    private const long Version = 3;

    /// <summary>Brings a new or an older store to this version, within the caller's transaction.</summary>
    /// <param name="binary">The database's type for bytes.</param>
    /// <returns>Whether anything changed.</returns>
    public static bool Migrate(Sql sql, string binary)
    {
        sql.Execute("CREATE TABLE IF NOT EXISTS schema_version (version BIGINT NOT NULL)");
        long version = sql.Query("SELECT version FROM schema_version", row => row.GetInt64(0)).SingleOrDefault();
        if (version > Version)
        {
            throw new NotSupportedException($"The job store was written by a later ActorGeo (schema {version}). Upgrade this one.");
        }

        if (version < 1)
        {
            CreateVersion1(sql, binary);
        }

        if (version < 2)
        {
            MigrateToVersion2(sql, binary);
        }

        if (version < 3)
        {
            MigrateToVersion3(sql);
        }

        return version < Version;
    }

    public static void CreateVersion1(Sql sql, string binary) =>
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

    /// <summary>Leaves a whole store of version 2 whose blobs are in the database. <see cref="BlobSettings"/> may move them out.</summary>
    private static void MigrateToVersion2(Sql sql, string binary)
    {
        sql.Execute(
            $"""
            ALTER TABLE steps ADD COLUMN output_bytes {binary};
            ALTER TABLE steps ADD COLUMN checkpoint_bytes {binary};
            CREATE TABLE blob_store (id TEXT NOT NULL, external INTEGER NOT NULL);
            CREATE TABLE pieces (hash TEXT PRIMARY KEY, size INTEGER NOT NULL, state TEXT NOT NULL, touched BIGINT NOT NULL);
            CREATE INDEX pieces_by_state ON pieces (state);
            CREATE TABLE input_files (
                job TEXT NOT NULL, path TEXT NOT NULL, sha256 TEXT NOT NULL, size BIGINT NOT NULL, PRIMARY KEY (job, path));
            CREATE TABLE input_pieces (
                job TEXT NOT NULL, path TEXT NOT NULL, number INTEGER NOT NULL, hash TEXT NOT NULL, PRIMARY KEY (job, path, number));
            CREATE INDEX input_pieces_by_hash ON input_pieces (hash);
            CREATE TABLE result_files (
                job TEXT NOT NULL, name TEXT NOT NULL, size BIGINT NOT NULL, sha256 TEXT NOT NULL, parts {binary} NOT NULL,
                PRIMARY KEY (job, name));
            CREATE TABLE sweeps (job TEXT PRIMARY KEY, due BIGINT NOT NULL);
            """
        );
        sql.Execute("INSERT INTO blob_store VALUES (@p0, 0)", Guid.NewGuid().ToString("N"));
        foreach (string job in sql.Query("SELECT id FROM jobs", row => row.GetString(0)))
        {
            CutInputs(sql, job);
            ListResults(sql, job);
        }

        // A result or a step may have the very bytes of an input, and so share its blob.
        sql.Execute(
            """
            DELETE FROM blobs WHERE (job, hash) IN (
                SELECT job, hash FROM inputs EXCEPT SELECT job, hash FROM results
                EXCEPT SELECT job, output FROM steps EXCEPT SELECT job, checkpoint FROM steps);
            DROP TABLE inputs;
            DROP TABLE results;
            UPDATE schema_version SET version = 2;
            """
        );
    }

    /// <remarks>
    /// In a rolling update, older seeds still run on this store. Their coordinators would misread newer steps and fail the job; with
    /// the table under another name, they take the store to be away, and wait.
    /// </remarks>
    private static void MigrateToVersion3(Sql sql) =>
        sql.Execute(
            """
            ALTER TABLE steps RENAME TO finished_steps;
            ALTER TABLE jobs ADD COLUMN outlook TEXT;
            ALTER TABLE jobs ADD COLUMN headline TEXT;
            CREATE TABLE histories (job TEXT PRIMARY KEY, history TEXT NOT NULL);
            CREATE TABLE seeds (address TEXT PRIMARY KEY, id TEXT NOT NULL, joined BIGINT, seen BIGINT NOT NULL);
            UPDATE schema_version SET version = 3;
            """
        );

    private static void CutInputs(Sql sql, string job)
    {
        const string Select = "SELECT content FROM blobs WHERE job = @p0 AND hash = @p1";
        var inputs = sql.Query("SELECT path, hash FROM inputs WHERE job = @p0", row => (row.GetString(0), row.GetString(1)), job);
        foreach ((string path, string hash) in inputs)
        {
            using var content = new MemoryStream(sql.Query(Select, row => (byte[])row.GetValue(0), job, hash).Single());
            void Store(string piece, ReadOnlyMemory<byte> bytes)
            {
                DatabaseBlobStore.Put(sql, BlobNames.Inputs, piece, bytes);
                sql.Execute("INSERT INTO pieces VALUES (@p0, @p1, 'stored', 0) ON CONFLICT DO NOTHING", piece, bytes.Length);
            }

            // A stream in memory never waits, so all of this stays on the transaction's thread.
            InputStore.Attach(sql, job, PiecedFile.Cut(path, content, Store).GetAwaiter().GetResult());
        }
    }

    private static void ListResults(Sql sql, string job)
    {
        var parts = sql.Query(
            """
            SELECT name, sha256, results.hash, length(content) FROM results
            JOIN blobs ON blobs.job = results.job AND blobs.hash = results.hash WHERE results.job = @p0 ORDER BY name, part
            """,
            row => (Name: row.GetString(0), Sha256: row.GetString(1), Range: new BlobRange(row.GetString(2), 0, row.GetInt32(3))),
            job
        );
        IEnumerable<AssembledFile> files = parts
            .GroupBy(part => part.Name)
            .Select(file => new AssembledFile(file.Key, [.. file.Select(part => part.Range)], file.First().Sha256));
        ResultStore.Publish(sql, job, files);
    }
}
