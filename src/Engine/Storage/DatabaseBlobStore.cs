using ActorGeo.Engine.Blobs;

namespace ActorGeo.Engine.Storage;

/// <summary>A row for each blob, for seeds that share nothing but PostgreSQL. Version 1 of the job store kept all blobs so.</summary>
internal sealed class DatabaseBlobStore(Database database) : IBlobHome
{
    public static int Put(Sql sql, string owner, string hash, ReadOnlyMemory<byte> content) =>
        sql.Execute("INSERT INTO blobs VALUES (@p0, @p1, @p2) ON CONFLICT DO NOTHING", owner, hash, content.ToArray());

    public void Put(string owner, string hash, ReadOnlyMemory<byte> content) =>
        database.Transact(sql => Put(sql, owner, hash, content), durable: true);

    public byte[] Get(string owner, string hash) => Find(owner, hash) ?? throw BlobNames.Lost(owner, hash);

    public void Read(string owner, string hash, long offset, Span<byte> buffer)
    {
        byte[]? found = database
            .Query(
                "SELECT substr(content, @p2, @p3) FROM blobs WHERE job = @p0 AND hash = @p1",
                row => (byte[])row.GetValue(0),
                owner,
                hash,
                (int)Math.Min(offset + 1, int.MaxValue - buffer.Length),
                buffer.Length
            )
            .SingleOrDefault();
        if (found?.Length != buffer.Length)
        {
            throw BlobNames.Lost(owner, hash);
        }

        found.CopyTo(buffer);
    }

    public IReadOnlyList<string> List(string owner) =>
        database.Query("SELECT hash FROM blobs WHERE job = @p0", row => row.GetString(0), owner);

    public void Delete(string owner, IReadOnlyList<string> hashes) =>
        database.Transact(sql => hashes.Sum(hash => sql.Execute("DELETE FROM blobs WHERE job = @p0 AND hash = @p1", owner, hash)));

    /// <summary>Moves every blob to another store. A row goes only once its copy is safe, so this may be interrupted.</summary>
    public void MoveTo(IBlobStore other)
    {
        foreach (string owner in database.Query("SELECT DISTINCT job FROM blobs", row => row.GetString(0)))
        {
            foreach (string hash in List(owner))
            {
                // Another seed may be moving them too.
                if (Find(owner, hash) is { } content)
                {
                    other.Put(owner, hash, content);
                    Delete(owner, [hash]);
                }
            }
        }
    }

    public override string ToString() => "the database";

    private byte[]? Find(string owner, string hash) =>
        database
            .Query("SELECT content FROM blobs WHERE job = @p0 AND hash = @p1", row => (byte[])row.GetValue(0), owner, hash)
            .SingleOrDefault();
}
