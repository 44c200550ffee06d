using System.Text;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>The tags of one image in a TIFF or a BigTIFF.</summary>
/// <remarks>
/// LibTiff is not used for reading. It allocates whatever a directory claims, hides the tags of a compression that it lacks, and
/// invents lengths for the blocks that a sparse file leaves out.
/// </remarks>
internal sealed class TiffDirectory
{
    private const int MostEntries = 4096,
        MostImages = 1000;

    /// <summary>The size of a count or an offset, which is larger in a BigTIFF.</summary>
    private readonly int _word;

    /// <summary>Where each tag's entry starts.</summary>
    private readonly Dictionary<TiffTag, long> _entries = [];

    /// <summary>Where the offset of the next directory is kept.</summary>
    private readonly long _link;

    private TiffDirectory(InputFile file, long? start)
    {
        File = file;
        _word = Unsigned(2, 2) == 43 ? 8 : 4;
        start ??= Offset(_word);
        int countSize = _word == 8 ? 8 : 2;
        ulong count = Unsigned(start.Value, countSize);
        _link = count <= MostEntries ? start.Value + countSize : throw Damaged();
        for (ulong entry = 0; entry < count; entry++)
        {
            _entries.TryAdd((TiffTag)Unsigned(_link, 2), _link);
            _link += 4 + 2 * _word;
        }
    }

    public InputFile File { get; }

    public bool IsBigEndian => File.Bytes[0] == 'M';

    public int Columns => Integer(TiffTag.IMAGEWIDTH, 0);

    public int Rows => Integer(TiffTag.IMAGELENGTH, 0);

    /// <summary>Zero for the last directory. Some writers end the file without that zero.</summary>
    private long Next => _link == File.Bytes.Length ? 0 : Offset(_link);

    /// <summary>Reads the directory of the first image.</summary>
    /// <exception cref="InvalidDataException">The file is not a TIFF, or is damaged.</exception>
    public static TiffDirectory First(InputFile file) =>
        file.Bytes is [0x49, 0x49, 42 or 43, 0, ..] or [0x4D, 0x4D, 0, 42 or 43, ..]
            ? new(file, null)
            : throw new InvalidDataException($"{file.Name} is not a GeoTIFF, or is damaged. {TiffBlocks.Remedy}");

    /// <summary>Lists the images that hang from this one and those that follow it: its overviews, its masks and further pages.</summary>
    public IEnumerable<TiffDirectory> Others()
    {
        foreach (double start in Numbers(TiffTag.SUBIFD).Take(MostImages))
        {
            yield return new(File, (long)start);
        }

        // A damaged chain may be a loop.
        TiffDirectory directory = this;
        for (int image = 0; image < MostImages && directory.Next is not 0 and long next; image++)
        {
            directory = new(File, next);
            yield return directory;
        }
    }

    public bool Has(TiffTag tag) => _entries.ContainsKey(tag);

    /// <summary>Reads a tag's first number, which is cut to the range of an int.</summary>
    public int Integer(TiffTag tag, int otherwise) => Numbers(tag) is [double first, ..] ? (int)first : otherwise;

    /// <summary>Reads a tag's numbers, of any type. An absent tag has none.</summary>
    public double[] Numbers(TiffTag tag)
    {
        if (!_entries.TryGetValue(tag, out long entry))
        {
            return [];
        }

        var type = (TiffType)Unsigned(entry + 2, 2);
        int size = type switch
        {
            TiffType.BYTE => 1,
            TiffType.SHORT or TiffType.SSHORT => 2,
            TiffType.LONG or TiffType.SLONG or TiffType.IFD or TiffType.FLOAT => 4,
            TiffType.DOUBLE or TiffType.LONG8 or TiffType.SLONG8 or TiffType.IFD8 => 8,
            _ => throw Damaged(),
        };
        (int start, int count) = Locate(entry, size);
        double[] numbers = new double[count];
        for (int i = 0; i < count; i++)
        {
            ulong bits = Unsigned(start + (long)i * size, size);
            numbers[i] = type switch
            {
                TiffType.DOUBLE => BitConverter.UInt64BitsToDouble(bits),
                TiffType.FLOAT => BitConverter.UInt32BitsToSingle((uint)bits),
                TiffType.SSHORT => (short)bits,
                TiffType.SLONG => (int)bits,
                _ => (double)bits,
            };
        }

        return numbers;
    }

    /// <summary>Reads a tag's text, a character for each byte; null if the tag is absent.</summary>
    public string? Text(TiffTag tag)
    {
        if (!_entries.TryGetValue(tag, out long entry))
        {
            return null;
        }

        (int start, int count) = Locate(entry, 1);
        return Encoding.Latin1.GetString(File.Bytes, start, count);
    }

    private (int Start, int Count) Locate(long entry, int size)
    {
        // Values that are short enough stand in the place of their offset.
        long count = Offset(entry + 4);
        long place = entry + 4 + _word;
        long start = count * size <= _word ? place : Offset(place);
        return start + count * size <= File.Bytes.Length ? ((int)start, (int)count) : throw Damaged();
    }

    private long Offset(long at) => (long)Math.Min(Unsigned(at, _word), uint.MaxValue);

    private ulong Unsigned(long at, int size)
    {
        if (at < 0 || at > File.Bytes.Length - size)
        {
            throw Damaged();
        }

        ulong value = 0;
        for (int i = 0; i < size; i++)
        {
            value = (value << 8) | File.Bytes[at + (IsBigEndian ? i : size - 1 - i)];
        }

        return value;
    }

    private InvalidDataException Damaged() => new($"{File.Name} is a GeoTIFF that is cut short or damaged. Export it again.");
}
