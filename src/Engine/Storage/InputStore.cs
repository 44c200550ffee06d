using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;

namespace ActorGeo.Engine.Storage;

/// <summary>The books of the input files: which pieces the cluster has, and which jobs read them.</summary>
/// <remarks>
/// A piece is 'awaited' before its blob is written, 'stored' after, and 'unwanted' before it is deleted. So whenever a seed dies,
/// every blob has a row, and every stored row has a blob.
/// </remarks>
internal sealed class InputStore(Database database, IBlobHome blobs, TimeProvider clock)
{
    /// <summary>How long the pieces of an upload that became no job wait for it to be resumed.</summary>
    public static readonly TimeSpan UploadLife = TimeSpan.FromDays(1);

    /// <summary>The same in a full store, which such pieces may be what fills.</summary>
    public static readonly TimeSpan UploadLifeWhenFull = TimeSpan.FromMinutes(2);

    private const string Unread = "NOT EXISTS (SELECT 1 FROM input_pieces WHERE input_pieces.hash = pieces.hash)";

    public InputReader Reader { get; } = new(blobs);

    private long Now => clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Lists a file as a job's, within the transaction that stores the job.</summary>
    public static void Attach(Sql sql, string job, PiecedFile file)
    {
        sql.Execute("INSERT INTO input_files VALUES (@p0, @p1, @p2, @p3) ON CONFLICT DO NOTHING", job, file.Path, file.Sha256, file.Size);
        foreach ((int number, string hash) in file.Pieces.Index())
        {
            sql.Execute("INSERT INTO input_pieces VALUES (@p0, @p1, @p2, @p3) ON CONFLICT DO NOTHING", job, file.Path, number, hash);
        }
    }

    public static bool HasAllPieces(Sql sql, string job) =>
        sql.Query(
            """
            SELECT 1 FROM input_pieces WHERE job = @p0
            AND NOT EXISTS (SELECT 1 FROM pieces WHERE pieces.hash = input_pieces.hash AND state = 'stored') LIMIT 1
            """,
            _ => true,
            job
        ).Count == 0;

    /// <summary>Gives up a job's files, within the transaction that deletes it. Pieces that no other job reads become unwanted.</summary>
    public static void Detach(Sql sql, string job)
    {
        sql.Execute(
            """
            UPDATE pieces SET state = 'unwanted' WHERE hash IN (SELECT hash FROM input_pieces WHERE job = @p0)
            AND NOT EXISTS (SELECT 1 FROM input_pieces WHERE input_pieces.hash = pieces.hash AND job <> @p0)
            """,
            job
        );
        sql.Execute("DELETE FROM input_pieces WHERE job = @p0", job);
        sql.Execute("DELETE FROM input_files WHERE job = @p0", job);
    }

    public IReadOnlyList<PiecedFile> Files(string job)
    {
        ILookup<string, string> pieces = database
            .Query("SELECT path, hash FROM input_pieces WHERE job = @p0 ORDER BY number", row => (row.GetString(0), row.GetString(1)), job)
            .ToLookup(piece => piece.Item1, piece => piece.Item2);
        return database.Query(
            "SELECT path, sha256, size FROM input_files WHERE job = @p0 ORDER BY path",
            row => new PiecedFile(row.GetString(0), row.GetString(1), row.GetInt64(2), [.. pieces[row.GetString(0)]]),
            job
        );
    }

    /// <summary>Announces the pieces of an upload, and returns those that must be sent.</summary>
    public IReadOnlyList<string> Await(IEnumerable<BlobRange> pieces) =>
        database.TransactAlone(sql => pieces.Distinct().Where(piece => !Announce(sql, piece)).Select(piece => piece.Hash).ToList());

    /// <summary>The size of a piece that an upload has announced; null for any other.</summary>
    public int? AnnouncedSize(string hash) =>
        database
            .Query("SELECT size FROM pieces WHERE hash = @p0 AND state <> 'unwanted'", row => (int?)row.GetInt32(0), hash)
            .SingleOrDefault();

    /// <summary>Stores an announced piece from a stream. False when the content does not match its address.</summary>
    public async Task<bool> TryReceive(string hash, Stream body, int size, CancellationToken cancellation)
    {
        if (!await blobs.TryReceive(BlobNames.Inputs, hash, body, size, cancellation))
        {
            return false;
        }

        MarkStored(hash);
        return true;
    }

    /// <summary>Announces a piece that is at hand, and stores it unless the cluster has it.</summary>
    public void Put(string hash, ReadOnlyMemory<byte> content)
    {
        if (Await([new(hash, 0, content.Length)]).Count > 0)
        {
            blobs.Put(BlobNames.Inputs, hash, content);
            MarkStored(hash);
        }
    }

    /// <summary>Marks as unwanted the pieces of the uploads that were abandoned.</summary>
    public void Expire(TimeSpan life)
    {
        const string Abandoned = $"touched < @p0 AND {Unread}";
        long before = Now - (long)life.TotalMilliseconds;
        if (database.Query($"SELECT 1 FROM pieces WHERE {Abandoned} LIMIT 1", _ => true, before).Count > 0)
        {
            const string Update = $"UPDATE pieces SET state = 'unwanted' WHERE {Abandoned}";
            database.EvenIfFull(() => database.TransactAlone(sql => sql.Execute(Update, before)));
        }
    }

    public void DeleteUnwanted()
    {
        List<string> unwanted = database.Query("SELECT hash FROM pieces WHERE state = 'unwanted'", row => row.GetString(0));
        foreach (string[] batch in unwanted.Chunk(Sweeper.BatchSize))
        {
            // An upload that wants one of them again either keeps it by coming first, or waits here and then sends it anew.
            bool Delete(Sql sql)
            {
                const string Forget = "DELETE FROM pieces WHERE hash = @p0 AND state = 'unwanted'";
                blobs.Delete(BlobNames.Inputs, [.. batch.Where(hash => sql.Execute(Forget, hash) > 0)]);
                return true;
            }

            database.EvenIfFull(() => database.TransactAlone(Delete));
        }
    }

    /// <summary>Returns whether the piece is stored already.</summary>
    private bool Announce(Sql sql, BlobRange piece)
    {
        List<int> stored = sql.Query(
            "UPDATE pieces SET touched = @p1 WHERE hash = @p0 AND state = 'stored' RETURNING size",
            row => row.GetInt32(0),
            piece.Hash,
            Now
        );
        if (stored is [int size])
        {
            return size == piece.Length
                ? true
                : throw new InputException($"Piece {piece.Hash} has {size:N0} bytes, not {piece.Length:N0}. Check its file's size.");
        }

        sql.Execute(
            """
            INSERT INTO pieces VALUES (@p0, @p1, 'awaited', @p2)
            ON CONFLICT (hash) DO UPDATE SET size = @p1, state = 'awaited', touched = @p2
            """,
            piece.Hash,
            piece.Length,
            Now
        );
        return false;
    }

    private void MarkStored(string hash) =>
        database.Transact(sql =>
            sql.Execute("UPDATE pieces SET state = 'stored', touched = @p1 WHERE hash = @p0 AND state = 'awaited'", hash, Now)
        );
}
