using System.Security.Cryptography;

namespace ActorGeo.Contracts.Work;

/// <summary>An input file as a cluster takes and keeps it: in pieces, each of which is stored once for all jobs.</summary>
/// <param name="Path">As the job spells it.</param>
/// <param name="Sha256">Of the whole file.</param>
/// <param name="Pieces">The SHA-256 of each run of <see cref="PieceBytes"/>, of which the last may be shorter.</param>
internal sealed record PiecedFile(string Path, string Sha256, long Size, IReadOnlyList<string> Pieces)
{
    /// <summary>Part of the API and of the stored format. A piece is little to send again, and 200 GB are only 25,600 of them.</summary>
    public const int PieceBytes = 8 << 20;

    /// <summary>Hashes a file and its pieces in one pass.</summary>
    /// <param name="take">Gets each piece with its hash, in a buffer that is used again.</param>
    public static async Task<PiecedFile> Cut(
        string path,
        Stream content,
        Action<string, ReadOnlyMemory<byte>>? take = null,
        CancellationToken cancellation = default
    )
    {
        using var whole = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var buffer = System.Buffers.MemoryPool<byte>.Shared.Rent(PieceBytes);
        var pieces = new List<string>();
        long size = 0;
        while (await content.ReadAtLeastAsync(buffer.Memory[..PieceBytes], PieceBytes, false, cancellation) is > 0 and int count)
        {
            ReadOnlyMemory<byte> piece = buffer.Memory[..count];
            whole.AppendData(piece.Span);

            // The first piece is all of the file so far, so a small file is hashed only once.
            string hash = size == 0 ? Convert.ToHexStringLower(whole.GetCurrentHash()) : ContentAddress.Of(piece.Span);
            pieces.Add(hash);
            size += count;
            take?.Invoke(hash, piece);
        }

        return new(path, Convert.ToHexStringLower(whole.GetHashAndReset()), size, pieces);
    }

    /// <summary>The pieces in order, each as the whole of its blob.</summary>
    public IEnumerable<BlobRange> Ranges() =>
        Pieces.Select((hash, number) => new BlobRange(hash, 0, (int)Math.Min(PieceBytes, Size - (long)number * PieceBytes)));
}
