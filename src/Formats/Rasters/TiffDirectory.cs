using System.Text;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>The tags of one image in a TIFF or a BigTIFF. A tag's values are read when they are asked for.</summary>
/// <remarks>
/// LibTiff is not used for reading. It allocates whatever a directory claims, hides the tags of a compression that it lacks, and
/// invents lengths for the blocks that a sparse file leaves out.
/// </remarks>
internal sealed class TiffDirectory
{
    private const int MostEntries = 4096;
    private const int MostImages = 1000;

    /// <summary>Of a tag that is read whole. The tables of the blocks' places, which may be larger, are read by entry.</summary>
    private const int MostTagBytes = 16 << 20;

    /// <summary>Counts and offsets are cut to this, which is past any file and leaves room to multiply by a value's size.</summary>
    private const long MostOffset = 1L << 56;

    /// <summary>The size of a count or an offset, which is larger in a BigTIFF.</summary>
    private readonly int _word;
    private readonly Dictionary<TiffTag, Entry> _entries = [];

    /// <summary>Where the offset of the next directory is kept.</summary>
    private readonly long _link;

    private TiffDirectory(ReadAhead reader, long? start)
    {
        Reader = reader;
        IsBigEndian = File.Start[0] == 'M';
        _word = Unsigned(File.Start.AsSpan(2, 2)) == 43 ? 8 : 4;
        start ??= Offset(Read(_word, _word));
        int countSize = _word == 8 ? 8 : 2;
        long count = Offset(Read(start.Value, countSize));
        _link = count <= MostEntries ? start.Value + countSize : throw Damaged();
        int entrySize = 4 + 2 * _word;
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<byte> entry = Read(_link, entrySize);
            var tag = (TiffTag)Unsigned(entry[..2]);
            var type = (TiffType)Unsigned(entry[2..4]);
            _entries.TryAdd(tag, new(type, Offset(entry.Slice(4, _word)), _link + 4 + _word, Offset(entry[^_word..])));
            _link += entrySize;
        }
    }

    /// <summary>All of a file's images share it.</summary>
    public ReadAhead Reader { get; }

    public InputFile File => Reader.File;

    public bool IsBigEndian { get; }

    public int Columns => Integer(TiffTag.IMAGEWIDTH, 0);

    public int Rows => Integer(TiffTag.IMAGELENGTH, 0);

    /// <summary>Zero for the last directory. Some writers end the file without that zero.</summary>
    private long Next => _link == File.Length ? 0 : Offset(Read(_link, _word));

    /// <summary>Reads the directory of the first image.</summary>
    /// <exception cref="InvalidDataException">The file is not a TIFF, or is damaged.</exception>
    public static TiffDirectory First(InputFile file) =>
        file.Start is [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..]
            ? new(new ReadAhead(file), null)
            : throw new InvalidDataException(
                $"{file.Name} is not a GeoTIFF, NetCDF or an ASCII grid, or is damaged. HDF 4, GRIB, BIL and other formats must be "
                    + $"converted. {TiffBlocks.Remedy}"
            );

    /// <summary>Lists the images that hang from this one and those that follow it: its overviews, its masks and further pages.</summary>
    public IEnumerable<TiffDirectory> Others()
    {
        foreach (double start in Numbers(TiffTag.SUBIFD).Take(MostImages))
        {
            yield return new(Reader, (long)Math.Min(start, MostOffset));
        }

        // A damaged chain may be a loop.
        TiffDirectory directory = this;
        for (int image = 0; image < MostImages && directory.Next is not 0 and long next; image++)
        {
            directory = new(Reader, next);
            yield return directory;
        }
    }

    public bool Has(TiffTag tag) => _entries.ContainsKey(tag);

    /// <summary>The number of a tag's values. An absent tag has none.</summary>
    public long Count(TiffTag tag) => _entries.GetValueOrDefault(tag)?.Count ?? 0;

    /// <summary>Reads a tag's first number, which is cut to the range of an int.</summary>
    public int Integer(TiffTag tag, int otherwise) => Count(tag) > 0 ? (int)Number(tag, 0) : otherwise;

    /// <summary>Reads one of a tag's numbers, of any type.</summary>
    /// <param name="index">Less than their <see cref="Count"/>.</param>
    public double Number(TiffTag tag, long index)
    {
        Entry entry = _entries[tag];
        int size = SizeOf(entry.Type);
        ulong bits = Unsigned(Read(Locate(entry, size) + index * size, size));
        return entry.Type switch
        {
            TiffType.DOUBLE => BitConverter.UInt64BitsToDouble(bits),
            TiffType.FLOAT => BitConverter.UInt32BitsToSingle((uint)bits),
            TiffType.SSHORT => (short)bits,
            TiffType.SLONG => (int)bits,
            _ => (double)bits,
        };
    }

    /// <summary>Reads all of a tag's numbers. An absent tag has none.</summary>
    public double[] Numbers(TiffTag tag) =>
        Count(tag) <= MostTagBytes / sizeof(double)
            ? [.. Enumerable.Range(0, (int)Count(tag)).Select(index => Number(tag, index))]
            : throw Damaged();

    /// <summary>Reads a tag's text, a character for each byte; null if the tag is absent.</summary>
    public string? Text(TiffTag tag)
    {
        if (!_entries.TryGetValue(tag, out Entry? entry))
        {
            return null;
        }

        return entry.Count <= MostTagBytes ? Encoding.Latin1.GetString(Read(Locate(entry, 1), (int)entry.Count)) : throw Damaged();
    }

    private int SizeOf(TiffType type) =>
        type switch
        {
            TiffType.BYTE => 1,
            TiffType.SHORT or TiffType.SSHORT => 2,
            TiffType.LONG or TiffType.SLONG or TiffType.IFD or TiffType.FLOAT => 4,
            TiffType.DOUBLE or TiffType.LONG8 or TiffType.SLONG8 or TiffType.IFD8 => 8,
            _ => throw Damaged(),
        };

    /// <summary>Finds where an entry's values start.</summary>
    private long Locate(Entry entry, int size)
    {
        // Values that are short enough stand in the place of their offset.
        long start = entry.Count * size <= _word ? entry.Place : entry.Offset;
        return start + entry.Count * size <= File.Length ? start : throw Damaged();
    }

    private ReadOnlySpan<byte> Read(long at, int count) => at >= 0 && at <= File.Length - count ? Reader.Read(at, count) : throw Damaged();

    private long Offset(ReadOnlySpan<byte> bytes) => (long)Math.Min(Unsigned(bytes), MostOffset);

    private ulong Unsigned(ReadOnlySpan<byte> bytes)
    {
        ulong value = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            value = (value << 8) | bytes[IsBigEndian ? i : bytes.Length - 1 - i];
        }

        return value;
    }

    private InvalidDataException Damaged() => new($"{File.Name} is a GeoTIFF that is cut short or damaged. Export it again.");

    /// <param name="Place">Where the entry's last word lies in the file.</param>
    /// <param name="Offset">That word, taken for an offset.</param>
    private sealed record Entry(TiffType Type, long Count, long Place, long Offset);
}
