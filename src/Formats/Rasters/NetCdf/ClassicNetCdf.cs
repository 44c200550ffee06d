using System.Buffers.Binary;
using System.Text;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>Reads the header of classic NetCDF: CDF-1, CDF-2 with its offsets of 64 bits, and CDF-5 with counts of 64 bits too.</summary>
internal sealed class ClassicNetCdf
{
    /// <summary>Real headers take some kilobytes. A damaged count could claim the whole file.</summary>
    private const int MostHeaderBytes = 16 << 20;

    private const int MostDimensions = 32;
    private const int DimensionTag = 10;
    private const int VariableTag = 11;
    private const int AttributeTag = 12;
    private const int CharType = 2;

    private readonly ReadAhead _reader;
    private readonly int _version;
    private long _at = 4;

    private ClassicNetCdf(ReadAhead reader)
    {
        _reader = reader;
        _version = reader.File.Start[3];
    }

    private long FileLength => _reader.File.Length;

    public static bool Resembles(byte[] start) => start is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..];

    /// <exception cref="InvalidDataException">The file is damaged or cut short.</exception>
    public static NetCdfVariable[] Variables(ReadAhead reader) => new ClassicNetCdf(reader).ReadHeader();

    private static void FromBigEndian(Span<byte> samples, int size)
    {
        for (int at = 0; size > 1 && at < samples.Length; at += size)
        {
            samples.Slice(at, size).Reverse();
        }
    }

    private static double Padded(double bytes) => 4 * Math.Ceiling(bytes / 4);

    private NetCdfVariable[] ReadHeader()
    {
        long records = _version == 5 ? Int64() : Int32();
        List<Dimension> dimensions = List(DimensionTag, () => new Dimension(Name(), Count()));
        _ = Attributes();
        List<Entry> entries = List(VariableTag, () => ReadEntry(dimensions));

        // A record has a slab of each variable along the unlimited dimension. Each is padded to four bytes, unless it is the only one.
        Entry[] recorded = [.. entries.Where(entry => entry.IsRecorded)];
        double recordBytes = recorded is [var only] ? only.SlabBytes : recorded.Sum(entry => Padded(entry.SlabBytes));

        // A file that was written as a stream leaves their number to be worked out.
        if (records == -1)
        {
            records = recorded.Length == 0 ? 0 : (long)((FileLength - recorded.Min(entry => entry.Begin)) / recordBytes);
        }

        return records >= 0 ? [.. entries.Select(entry => Variable(entry, records, recordBytes))] : throw Damaged();
    }

    private Entry ReadEntry(List<Dimension> all)
    {
        string name = Name();
        long rank = Count();
        var dimensions = new Dimension[rank <= MostDimensions ? rank : throw Damaged()];
        for (int i = 0; i < dimensions.Length; i++)
        {
            long id = Count();
            dimensions[i] = id < all.Count && (i == 0 || all[(int)id].Length > 0) ? all[(int)id] : throw Damaged();
        }

        Dictionary<string, AttributeValue> attributes = Attributes();
        SampleType? type = TypeOf(Int32());

        // The stated size overflows in a large variable, so it is worked out instead.
        _ = Take(_version == 5 ? 8 : 4);
        long begin = _version == 1 ? (uint)Int32() : Int64();
        return new(name, dimensions, type, attributes, begin >= 0 ? begin : throw Damaged());
    }

    private NetCdfVariable Variable(Entry entry, long records, double recordBytes)
    {
        Dimension[] dimensions = [.. entry.Dimensions.Select(own => own.Length == 0 ? own with { Length = records } : own)];
        double end = entry.Begin + entry.SlabBytes + (entry.IsRecorded ? (records - 1) * recordBytes : 0);
        if (end > FileLength && !(entry.IsRecorded && records == 0))
        {
            throw Damaged();
        }

        long[] strides = new long[dimensions.Length];
        long stride = entry.Size;
        for (int axis = dimensions.Length - 1; axis >= 0; axis--)
        {
            strides[axis] = axis == 0 && entry.IsRecorded ? (long)recordBytes : stride;
            stride *= dimensions[axis].Length;
        }

        return new(entry.Name, dimensions, entry.Type, entry.Attributes, (start, count) => ReadBox(entry, strides, start, count));
    }

    private byte[] ReadBox(Entry entry, long[] strides, long[] start, int[] count)
    {
        // The last dimensions make one run of the file, as far as the box spans them without a gap.
        int outer = count.Length;
        int run = entry.Size;
        while (outer > 0 && strides[outer - 1] == run)
        {
            outer--;
            run *= count[outer];
        }

        byte[] samples = new byte[count.Aggregate(entry.Size, (product, length) => product * length)];
        long first = entry.Begin + start.Zip(strides, (index, stride) => index * stride).Sum();
        for (int at = 0; at < samples.Length; at += run)
        {
            long offset = first;
            int rest = at / run;
            for (int axis = outer - 1; axis >= 0; axis--)
            {
                offset += rest % count[axis] * strides[axis];
                rest /= count[axis];
            }

            _reader.Read(offset, run).CopyTo(samples, at);
        }

        FromBigEndian(samples, entry.Size);
        return samples;
    }

    private Dictionary<string, AttributeValue> Attributes() =>
        List(AttributeTag, () => KeyValuePair.Create(Name(), Value())).DistinctBy(attribute => attribute.Key).ToDictionary();

    private AttributeValue Value()
    {
        if (TypeOf(Int32()) is not { } type)
        {
            return new(Name(), []);
        }

        int size = type.Bits / 8;
        long count = Count();
        byte[] samples = [.. Take((double)count * size)];
        FromBigEndian(samples, size);
        return new(null, [.. Enumerable.Range(0, (int)count).Select(i => type.Read(samples, i))], type.Format == SampleFormat.IEEEFP);
    }

    private SampleType? TypeOf(int code) =>
        code switch
        {
            CharType => null,
            1 => new(SampleFormat.INT, 8),
            3 => new(SampleFormat.INT, 16),
            4 => new(SampleFormat.INT, 32),
            5 => new(SampleFormat.IEEEFP, 32),
            6 => new(SampleFormat.IEEEFP, 64),
            7 => new(SampleFormat.UINT, 8),
            8 => new(SampleFormat.UINT, 16),
            9 => new(SampleFormat.UINT, 32),
            10 => new(SampleFormat.INT, 64),
            11 => new(SampleFormat.UINT, 64),
            _ => throw Damaged(),
        };

    /// <summary>A tag, a count, and so many items. Nothing is allocated by the count, which a damaged file can make vast.</summary>
    private List<T> List<T>(int tag, Func<T> read)
    {
        int found = Int32();
        long count = Count();
        if (found != tag && (found != 0 || count != 0))
        {
            throw Damaged();
        }

        List<T> items = [];
        while (items.Count < count)
        {
            items.Add(read());
        }

        return items;
    }

    private string Name() => Encoding.UTF8.GetString(Take(Count()));

    private long Count() => (_version == 5 ? Int64() : (uint)Int32()) is >= 0 and long count ? count : throw Damaged();

    private int Int32() => BinaryPrimitives.ReadInt32BigEndian(Take(4));

    private long Int64() => BinaryPrimitives.ReadInt64BigEndian(Take(8));

    /// <summary>The next bytes of the header, after which it passes their padding.</summary>
    private ReadOnlySpan<byte> Take(double count)
    {
        if (_at + count > Math.Min(FileLength, MostHeaderBytes))
        {
            throw Damaged();
        }

        ArraySegment<byte> bytes = count == 0 ? [] : _reader.Read(_at, (int)count);
        _at += (long)Padded(count);
        return bytes;
    }

    private InvalidDataException Damaged() =>
        new($"{_reader.File.Name} cannot be read as NetCDF: it is damaged or cut short. Download or export it again.");

    /// <param name="Dimensions">The unlimited one has the length zero.</param>
    private sealed record Entry(
        string Name,
        Dimension[] Dimensions,
        SampleType? Type,
        Dictionary<string, AttributeValue> Attributes,
        long Begin
    )
    {
        public bool IsRecorded => Dimensions is [{ Length: 0 }, ..];

        public int Size => Type?.Bits / 8 ?? 1;

        /// <summary>Of one record, or of the whole if it has none. As a real number it cannot overflow.</summary>
        public double SlabBytes => Dimensions.Aggregate((double)Size, (product, dimension) => product * Math.Max(1, dimension.Length));
    }
}
