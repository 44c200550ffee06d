using ActorGeo.Contracts.Work;

namespace ActorGeo.Engine.Blobs;

/// <summary>Reads input files from their pieces in a blob store. Threads may share it.</summary>
/// <remarks>A raster's header is read a few bytes at a time, whenever it is opened. So small reads are served from cached blocks.</remarks>
internal sealed class InputReader(IBlobStore blobs)
{
    /// <summary>It divides a piece, and takes little longer to fetch than one byte.</summary>
    private const int BlockBytes = 64 << 10;

    /// <summary>These are 16 MB.</summary>
    private const int MostBlocks = 256;

    /// <summary>The most recently used comes last.</summary>
    private readonly OrderedDictionary<(string Piece, int Start), byte[]> _blocks = [];

    public IBlobStore Blobs => blobs;

    public JobPackage Package(string name, string text, IReadOnlyList<PiecedFile> files) =>
        new(name, text, files.ToDictionary(file => file.Path, Content)) { Pieced = files };

    public InputContent Content(PiecedFile file)
    {
        BlobRange[] pieces = [.. file.Ranges()];
        return new(file.Sha256, file.Size, () => new PieceStream(this, pieces, file.Size));
    }

    /// <summary>Reads at least a byte from an offset in a piece, and returns how many.</summary>
    private int Read(BlobRange piece, int offset, Span<byte> buffer)
    {
        if (buffer.Length >= BlockBytes)
        {
            int wanted = Math.Min(buffer.Length, piece.Length - offset);
            blobs.Read(BlobNames.Inputs, piece.Hash, offset, buffer[..wanted]);
            return wanted;
        }

        ReadOnlySpan<byte> cached = Block(piece, offset - offset % BlockBytes).AsSpan(offset % BlockBytes);
        int count = Math.Min(buffer.Length, cached.Length);
        cached[..count].CopyTo(buffer);
        return count;
    }

    private byte[] Block(BlobRange piece, int start)
    {
        lock (_blocks)
        {
            if (_blocks.TryGetValue((piece.Hash, start), out byte[]? cached, out int index))
            {
                _blocks.RemoveAt(index);
                _blocks.Add((piece.Hash, start), cached);
                return cached;
            }
        }

        byte[] block = new byte[Math.Min(BlockBytes, piece.Length - start)];
        blobs.Read(BlobNames.Inputs, piece.Hash, start, block);
        lock (_blocks)
        {
            _blocks[(piece.Hash, start)] = block;
            if (_blocks.Count > MostBlocks)
            {
                _blocks.RemoveAt(0);
            }
        }

        return block;
    }

    private sealed class PieceStream(InputReader reader, BlobRange[] pieces, long length) : InputStream(length)
    {
        protected override void Fill(Span<byte> buffer, long offset)
        {
            while (!buffer.IsEmpty)
            {
                int count = reader.Read(pieces[offset / PiecedFile.PieceBytes], (int)(offset % PiecedFile.PieceBytes), buffer);
                buffer = buffer[count..];
                offset += count;
            }
        }
    }
}
