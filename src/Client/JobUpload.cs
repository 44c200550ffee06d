using System.Buffers;
using ActorGeo.Contracts.Api;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Client;

/// <summary>Sends a job, and those pieces of its files that the cluster lacks. After a failure, sending it again resumes.</summary>
internal sealed class JobUpload(ClusterClient client, JobPackage package, Action<JobProgress>? progressed)
{
    /// <summary>Keeps the network busy while one piece is read here, and another is stored there.</summary>
    private const int PiecesAtOnce = 3;

    /// <summary>One is enough, unless the cluster deletes pieces with another job meanwhile.</summary>
    private const int MostRounds = 5;

    public async Task<JobStatus> Send(CancellationToken cancellation)
    {
        var submission = new Submission(package.Name, package.Text, package.Pieced ?? await Cut(cancellation));
        for (int round = 0; round <= MostRounds; round++)
        {
            Receipt? receipt = await client.SubmitPieced(submission, cancellation);
            if (receipt is null)
            {
                return await client.SubmitForm(package, cancellation);
            }

            if (receipt.Job is not null)
            {
                return receipt.Job;
            }

            await SendPieces(submission.Files, receipt.Missing.ToHashSet(), cancellation);
        }

        throw new ClusterException("The cluster keeps losing the job's files. Check that all its seeds have one store.");
    }

    private async Task<IReadOnlyList<PiecedFile>> Cut(CancellationToken cancellation)
    {
        var files = new List<PiecedFile>();
        foreach ((string path, InputContent content) in package.Contents)
        {
            await using Stream stream = content.Open();
            files.Add(await PiecedFile.Cut(path, stream, null, cancellation));
        }

        return files;
    }

    private Task SendPieces(IReadOnlyList<PiecedFile> files, HashSet<string> missing, CancellationToken cancellation)
    {
        Piece[] pieces =
        [
            .. files
                .SelectMany(file => file.Ranges().Select((range, number) => new Piece(file.Path, number, range.Hash, range.Length)))
                .DistinctBy(piece => piece.Hash),
        ];
        ILookup<bool, Piece> byNeed = pieces.ToLookup(piece => missing.Contains(piece.Hash));
        static long Bytes(IEnumerable<Piece> some) => some.Sum(piece => (long)piece.Length);
        var meter = Transfer.Uploading(Bytes(pieces), Bytes(byNeed[false]), progressed);
        var options = new ParallelOptions { MaxDegreeOfParallelism = PiecesAtOnce, CancellationToken = cancellation };
        return Parallel.ForEachAsync(
            byNeed[true],
            options,
            async (piece, stop) =>
            {
                using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(piece.Length);
                Memory<byte> bytes = buffer.Memory[..piece.Length];
                using (Stream content = package.Contents[piece.Path].Open())
                {
                    content.Position = (long)piece.Number * PiecedFile.PieceBytes;
                    content.ReadExactly(bytes.Span);
                }

                await client.PutPiece(piece.Hash, bytes, stop);
                meter.Add(piece.Length);
            }
        );
    }

    private sealed record Piece(string Path, int Number, string Hash, int Length);
}
