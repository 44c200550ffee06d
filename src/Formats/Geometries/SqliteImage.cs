using System.Buffers.Binary;

namespace ActorGeo.Formats.Geometries;

/// <summary>
/// Brings a SQLite database to its last committed state, as SQLite does when it finds a journal or a write-ahead log beside the file.
/// It cannot do so itself for a database in memory. The layouts are those of https://www.sqlite.org/fileformat2.html.
/// </summary>
internal static class SqliteImage
{
    private const int LogHeader = 32;
    private const int FrameHeader = 24;
    private const int JournalHeader = 28;

    private static ReadOnlySpan<byte> JournalMagic => [0xD9, 0xD5, 0x05, 0xF9, 0x20, 0xA1, 0x63, 0xD7];

    public static byte[] Committed(InputFile file, Action<string> warn)
    {
        byte[] image = file.Bytes;
        if (file.WithSuffix("-journal") is { } journal && journal.Bytes.AsSpan().StartsWith(JournalMagic))
        {
            image = RollBack(image, journal);
            warn($"{journal.Name} shows that a change to {file.Name} was not finished. The file was read as it stood before that change.");
        }

        if (file.WithSuffix("-wal") is { Bytes.Length: > LogHeader } log)
        {
            image = Replay(image, log);
        }

        // Bytes 18 and 19 announce a write-ahead log, which a database in memory cannot have.
        return image[18] == 2 ? [.. image.AsSpan(0, 18), 1, 1, .. image.AsSpan(20)] : image;
    }

    /// <summary>Writes the log's pages over the database's, up to its last commit.</summary>
    private static byte[] Replay(byte[] database, InputFile log)
    {
        byte[] bytes = log.Bytes;
        bool isBigEndian = (Word(bytes, 0) & 1) == 1;
        (uint, uint) sum = Checksum(default, bytes.AsSpan(0, 24), isBigEndian);
        if ((Word(bytes, 0) | 1) != 0x377F0683 || sum != (Word(bytes, 24), Word(bytes, 28)))
        {
            throw new FormatException($"its log {log.Name} is damaged, and may hold its latest changes");
        }

        int pageSize = PageSize(Word(bytes, 8), log);
        int frameSize = FrameHeader + pageSize;
        int committedEnd = 0;
        uint pages = 0;
        for (int at = LogHeader; at + frameSize <= bytes.Length; at += frameSize)
        {
            sum = Checksum(sum, bytes.AsSpan(at, 8), isBigEndian);
            sum = Checksum(sum, bytes.AsSpan(at + FrameHeader, pageSize), isBigEndian);

            // A frame with another salt is left from before the log was last reset, and one with a wrong sum was torn.
            if (!bytes.AsSpan(at + 8, 8).SequenceEqual(bytes.AsSpan(16, 8)) || sum != (Word(bytes, at + 16), Word(bytes, at + 20)))
            {
                break;
            }

            // Only the frame that ends a transaction gives the database's size.
            if (Word(bytes, at + 4) > 0)
            {
                pages = Word(bytes, at + 4);
                committedEnd = at + frameSize;
            }
        }

        if (committedEnd == 0)
        {
            return database;
        }

        byte[] image = Resize(database, pages, pageSize, log);
        for (int at = LogHeader; at < committedEnd; at += frameSize)
        {
            Put(image, Word(bytes, at), bytes.AsSpan(at + FrameHeader, pageSize));
        }

        return image;
    }

    /// <summary>Puts back the pages that an unfinished transaction had begun to replace.</summary>
    private static byte[] RollBack(byte[] database, InputFile journal)
    {
        byte[] bytes = journal.Bytes;
        int sectorSize = checked((int)Word(bytes, 20));
        if (sectorSize < JournalHeader || bytes.AsSpan().EndsWith(JournalMagic))
        {
            throw new FormatException($"its journal {journal.Name} is damaged, or belongs to a change of several databases");
        }

        int pageSize = PageSize(Word(bytes, 24), journal);
        int recordSize = 4 + pageSize + 4;
        byte[] image = Resize(database, Word(bytes, 16), pageSize, journal);

        // The journal is a series of segments. Each starts at a sector, with a header that fills the sector.
        for (long start = 0; start + sectorSize <= bytes.Length && bytes.AsSpan((int)start).StartsWith(JournalMagic);)
        {
            uint nonce = Word(bytes, (int)start + 12);
            int at = (int)start + sectorSize;
            for (uint left = Word(bytes, (int)start + 8); left > 0; left--)
            {
                if (at + recordSize > bytes.Length || Word(bytes, at + 4 + pageSize) != SparseSum(nonce, bytes.AsSpan(at + 4, pageSize)))
                {
                    return image;
                }

                Put(image, Word(bytes, at), bytes.AsSpan(at + 4, pageSize));
                at += recordSize;
            }

            start = ((long)at + sectorSize - 1) / sectorSize * sectorSize;
        }

        return image;
    }

    /// <summary>The log's running checksum, over pairs of words.</summary>
    private static (uint, uint) Checksum((uint First, uint Second) sum, ReadOnlySpan<byte> bytes, bool isBigEndian)
    {
        for (int at = 0; at < bytes.Length; at += 8)
        {
            uint first = Word(bytes, at);
            uint second = Word(bytes, at + 4);
            sum.First += sum.Second + (isBigEndian ? first : BinaryPrimitives.ReverseEndianness(first));
            sum.Second += sum.First + (isBigEndian ? second : BinaryPrimitives.ReverseEndianness(second));
        }

        return sum;
    }

    /// <summary>The journal's checksum takes every 200th byte, from the page's end.</summary>
    private static uint SparseSum(uint nonce, ReadOnlySpan<byte> page)
    {
        for (int at = page.Length - 200; at > 0; at -= 200)
        {
            nonce += page[at];
        }

        return nonce;
    }

    private static int PageSize(uint size, InputFile sidecar) =>
        size is >= 512 and <= 65536 && uint.IsPow2(size) ? (int)size : throw new FormatException($"{sidecar.Name} is damaged");

    /// <summary>A copy of so many pages. Each must come from one of the two files, which bounds the size.</summary>
    private static byte[] Resize(byte[] database, uint pages, int pageSize, InputFile sidecar)
    {
        long size = (long)pages * pageSize;
        byte[] image =
            size <= (long)database.Length + sidecar.Bytes.Length + (1 << 16)
                ? new byte[size]
                : throw new FormatException($"{sidecar.Name} belongs to a larger file");
        database.AsSpan(0, Math.Min(database.Length, image.Length)).CopyTo(image);
        return image;
    }

    /// <param name="number">From 1. A page beyond the end was freed later.</param>
    private static void Put(byte[] image, uint number, ReadOnlySpan<byte> page)
    {
        if (number >= 1 && number <= image.Length / page.Length)
        {
            page.CopyTo(image.AsSpan((int)(number - 1) * page.Length));
        }
    }

    private static uint Word(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadUInt32BigEndian(bytes[offset..]);
}
