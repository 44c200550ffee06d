using System.Security.Cryptography;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Storage;

/// <param name="Hash">Of the blob that holds this part of the file.</param>
internal sealed record ResultPart(ResultFile File, int Part, string Hash);

/// <summary>The files of finished jobs, kept as blobs of bounded size so that none has to fit in memory.</summary>
internal sealed class ResultStore(Database database)
{
    private const int PartBytes = 8 << 20;

    private readonly WorkStore _blobs = new(database);

    /// <summary>Lists imported parts as the job's results, within the transaction that completes it.</summary>
    public static void Publish(Sql sql, string job, IReadOnlyList<ResultPart> parts)
    {
        sql.Execute("DELETE FROM results WHERE job = @p0", job);
        foreach ((ResultFile file, int part, string hash) in parts)
        {
            sql.Execute("INSERT INTO results VALUES (@p0, @p1, @p2, @p3, @p4, @p5)", job, file.Name, part, hash, file.Size, file.Sha256);
        }
    }

    public IReadOnlyList<ResultPart> Import(string job, string folder) =>
        [
            .. Directory
                .EnumerateFiles(folder, "*", SearchOption.AllDirectories)
                .SelectMany(path =>
                {
                    using FileStream stream = File.OpenRead(path);
                    using var whole = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
                    var hashes = new List<string>();
                    do
                    {
                        byte[] part = new byte[Math.Min(PartBytes, stream.Length - stream.Position)];
                        stream.ReadExactly(part);
                        whole.AppendData(part);
                        hashes.Add(ContentAddress.Of(part));
                        _blobs.PutBlob(job, hashes[^1], part);
                    } while (stream.Position < stream.Length);
                    var file = new ResultFile(
                        Path.GetRelativePath(folder, path).Replace('\\', '/'),
                        stream.Length,
                        Convert.ToHexStringLower(whole.GetHashAndReset())
                    );
                    return hashes.Select((hash, part) => new ResultPart(file, part, hash));
                }),
        ];

    public IReadOnlyList<ResultFile> List(string job) =>
        database.Query(
            "SELECT name, size, sha256 FROM results WHERE job = @p0 AND part = 0 ORDER BY name",
            row => new ResultFile(row.GetString(0), row.GetInt64(1), row.GetString(2)),
            job
        );

    /// <summary>A file's parts in order, each read when it is reached.</summary>
    public IEnumerable<byte[]> Read(string job, string name) =>
        database
            .Query("SELECT hash FROM results WHERE job = @p0 AND name = @p1 ORDER BY part", row => row.GetString(0), job, name)
            .Select(hash => _blobs.GetBlob(job, hash));
}
