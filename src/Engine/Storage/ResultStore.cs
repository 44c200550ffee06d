using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;

namespace ActorGeo.Engine.Storage;

/// <summary>The files of finished jobs. Each is a list of ranges of blobs, and is joined only as it is read.</summary>
internal sealed class ResultStore(Database database, IBlobHome blobs)
{
    /// <summary>Lists files as the job's results, within the transaction that completes it.</summary>
    public static void Publish(Sql sql, string job, IEnumerable<AssembledFile> files)
    {
        sql.Execute("DELETE FROM result_files WHERE job = @p0", job);
        foreach (AssembledFile file in files)
        {
            byte[] parts = Packing.Pack(file.Parts.ToArray());
            sql.Execute("INSERT INTO result_files VALUES (@p0, @p1, @p2, @p3, @p4)", job, file.Name, file.Size, file.Sha256, parts);
        }
    }

    /// <summary>Stores the files that a coordinator wrote itself.</summary>
    public IReadOnlyList<AssembledFile> Import(string job, string folder) =>
        [
            .. Directory
                .EnumerateFiles(folder, "*", SearchOption.AllDirectories)
                .Select(path =>
                {
                    using FileStream content = File.OpenRead(path);
                    string name = Path.GetRelativePath(folder, path).Replace('\\', '/');
                    PiecedFile file = PiecedFile.Cut(name, content, (hash, piece) => blobs.Put(job, hash, piece)).GetAwaiter().GetResult();
                    return new AssembledFile(name, [.. file.Ranges()], file.Sha256);
                }),
        ];

    public IReadOnlyList<ResultFile> List(string job) =>
        database.Query(
            "SELECT name, size, sha256 FROM result_files WHERE job = @p0 ORDER BY name",
            row => new ResultFile(row.GetString(0), row.GetInt64(1), row.GetString(2)),
            job
        );

    /// <summary>The blobs that a job's results are made of.</summary>
    public IEnumerable<string> Blobs(string job) =>
        database.Query("SELECT parts FROM result_files WHERE job = @p0", Parts, job).SelectMany(parts => parts).Select(part => part.Hash);

    /// <summary>Links to a job's large results; none if the blob store gives none.</summary>
    public ResultLinks Links(string job)
    {
        const string Select = "SELECT parts, name FROM result_files WHERE job = @p0 AND size >= @p1";
        var files = database.Query(Select, row => (row.GetString(1), Parts(row)), job, (long)ResultLinks.LeastBytes).ToDictionary();
        var links = new Dictionary<string, Uri>();
        foreach (string hash in files.Values.SelectMany(parts => parts).Select(part => part.Hash).Distinct())
        {
            if (blobs.Link(job, hash) is not { } link)
            {
                return ResultLinks.None;
            }

            links[hash] = link;
        }

        return new(files, links);
    }

    /// <summary>Streams some of a result's bytes, from an offset.</summary>
    public Task Copy(string job, string name, long offset, long length, Stream destination, CancellationToken cancellation)
    {
        BlobRange[] parts =
            database.Query("SELECT parts FROM result_files WHERE job = @p0 AND name = @p1", Parts, job, name).SingleOrDefault()
            ?? throw new KeyNotFoundException($"Job {job} has no result {name}.");
        return blobs.Joiner(job).Copy(parts, offset, length, destination.WriteAsync, cancellation);
    }

    private static BlobRange[] Parts(System.Data.Common.DbDataReader row) => Packing.Unpack<BlobRange[]>((byte[])row.GetValue(0));
}
