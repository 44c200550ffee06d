using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using ActorGeo.Formats.Tables;
using Parquet.Meta;

namespace ActorGeo.Formats.Columnar;

/// <summary>Holds what a Parquet file declares to what it has, and to the limits. Fields are numbered as in parquet.thrift.</summary>
internal static class ParquetLimits
{
    private const int MaxFooter = 16 << 20;
    private const long MaxUnpacked = 512L << 20;

    /// <summary>A stream of the file for the library, once the footer is found sound.</summary>
    public static Stream Open(string name, byte[] bytes)
    {
        const int Schema = 2;
        const int Encryption = 8;
        int end = bytes.Length - 8;
        if (end < 4 || !bytes.AsSpan().EndsWith("PAR1"u8))
        {
            throw new FormatException(bytes.AsSpan().EndsWith("PARE"u8) ? "it is encrypted" : "it is cut short");
        }

        uint length = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(end));
        if (length > Math.Min(MaxFooter, end - 4))
        {
            throw new FormatException($"its footer is damaged, or past the limit of {MaxFooter >> 20} MB");
        }

        var footer = new ThriftOutline(bytes, end - (int)length, end);
        return footer.Number(Schema) > Cells.MaxColumns + 1 ? throw Cells.TooLarge(name)
            : footer.Number(Encryption, inner: 1) is not null ? throw new FormatException("it is encrypted")
            : new GuardedStream(bytes);
    }

    /// <summary>Walks the pages of some columns' chunks, and tests the checksums that they have.</summary>
    public static void CheckPages(string name, byte[] bytes, IEnumerable<ColumnMetaData> chunks)
    {
        long unpacked = 0;
        long packed = 0;
        foreach (Page page in chunks.SelectMany(chunk => Pages(bytes, chunk)))
        {
            unpacked += page.Unpacked;
            packed += page.End - page.Start;
            if (packed > bytes.Length)
            {
                throw new FormatException("its columns share their pages");
            }

            if (unpacked > MaxUnpacked)
            {
                throw new InvalidDataException(
                    $"{name} unpacks to more than the limit of {MaxUnpacked >> 20} MB. Save only the rows and columns that the job needs."
                );
            }
        }
    }

    /// <summary>Tells whether a chunk starts with truth values in run-length encoding, which the library misreads.</summary>
    public static bool HasRunsOfTruthValues(byte[] bytes, ColumnMetaData chunk) =>
        chunk.Type == Parquet.Meta.Type.BOOLEAN && Pages(bytes, chunk).FirstOrDefault()?.Encoding == (long)Encoding.RLE;

    private static IEnumerable<Page> Pages(byte[] bytes, ColumnMetaData chunk)
    {
        long[] starts = [chunk.DictionaryPageOffset ?? 0, chunk.DataPageOffset, chunk.IndexPageOffset ?? 0];
        int at = checked((int)starts.Where(start => start != 0).DefaultIfEmpty().Min());
        for (long values = 0; values < chunk.NumValues;)
        {
            Page page = Page.Read(bytes, at);
            values += page.Values;
            at = page.End;
            yield return values <= chunk.NumValues ? page : throw new FormatException("its pages do not agree with its footer");
        }
    }

    private sealed record Page(int Start, int End, long Unpacked, long Values, long? Encoding)
    {
        public static Page Read(byte[] bytes, int start)
        {
            var header = new ThriftOutline(bytes, start, bytes.Length);
            long unpacked = header.Number(2) ?? -1;
            ReadOnlySpan<byte> content = bytes.AsSpan(header.End, checked((int)(header.Number(3) ?? -1)));
            long? checksum = header.Number(4);
            long values = header.Number(5, inner: 1) ?? header.Number(8, inner: 1) ?? 0;
            long dictionaryEntries = header.Number(7, inner: 1) ?? 0;
            bool isSound =
                unpacked is >= 0 and <= int.MaxValue
                && values is >= 0 and <= int.MaxValue
                && dictionaryEntries <= Math.Min(Cells.MaxRows, 8 * unpacked)
                && (checksum is null || (uint)checksum == Crc32.HashToUInt32(content));
            long? encoding = header.Number(5, inner: 2) ?? header.Number(8, inner: 4);
            return isSound
                ? new(start, header.End + content.Length, unpacked, values, encoding)
                : throw new FormatException("a page is damaged");
        }
    }

    /// <summary>The library takes the end of a stream for a number that never ends, and has no bound on depth.</summary>
    private sealed class GuardedStream(byte[] bytes) : MemoryStream(bytes, writable: false)
    {
        public override int ReadByte()
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return base.ReadByte() is >= 0 and int next ? next : throw new FormatException("it is cut short");
        }
    }
}
