using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ActorGeo.Statistics.Numerics;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>Decodes the strips or tiles of one band of a TIFF's image. Threads may share one.</summary>
internal sealed class TiffBlocks
{
    public const string Remedy = "Convert it with: gdal_translate -b 1 -ot Float32 -co COMPRESS=DEFLATE in.tif out.tif";

    /// <summary>Of a compressed block, decoded. A small file can claim any size.</summary>
    private const long MostBytes = 256 << 20;

    /// <summary>A file that is cut short lacks its last blocks. The places of this many take one request to check.</summary>
    private const int CheckedBlocks = 2048;

    private readonly TiffDirectory _image;
    private readonly Compression _compression;
    private readonly Predictor _predictor;
    private readonly bool _lowestBitFirst;

    /// <summary>The number of bands that are interleaved in a block, and this band's place among them.</summary>
    private readonly int _stride;
    private readonly int _place;
    private readonly int _rows;
    private readonly int _across;

    /// <summary>The number of the band's first block among those of all bands.</summary>
    private readonly long _first;
    private readonly TiffTag _offsets;

    /// <summary>Null if the file does not state the blocks' lengths.</summary>
    private readonly TiffTag? _lengths;

    /// <param name="band">From 0.</param>
    public TiffBlocks(TiffDirectory image, int band)
    {
        _image = image;
        _rows = image.Rows;
        Type = ReadType();
        _compression = (Compression)image.Integer(TiffTag.COMPRESSION, 1);
        if (!TiffCodecs.Reads(_compression))
        {
            throw Refusal($"is compressed with {TiffCodecs.NameOf(_compression)}, which is not read; DEFLATE, LZW, ZSTD and PackBits are");
        }

        _predictor = TiffCodecs.HasPredictor(_compression) ? (Predictor)image.Integer(TiffTag.PREDICTOR, 1) : Predictor.NONE;
        _lowestBitFirst = (FillOrder)image.Integer(TiffTag.FILLORDER, 1) == FillOrder.LSB2MSB;
        bool interleaved = (PlanarConfig)image.Integer(TiffTag.PLANARCONFIG, 1) != PlanarConfig.SEPARATE;
        _stride = interleaved ? image.Integer(TiffTag.SAMPLESPERPIXEL, 1) : 1;
        _place = interleaved ? band : 0;
        Width = image.Integer(TiffTag.TILEWIDTH, image.Columns);
        Height = image.Integer(TiffTag.TILELENGTH, Math.Min(image.Integer(TiffTag.ROWSPERSTRIP, _rows), _rows));
        bool predictorFits =
            _predictor == Predictor.NONE || (_predictor is Predictor.HORIZONTAL or Predictor.FLOATINGPOINT && !Type.IsPacked);
        if (Width < 1 || Height < 1 || _stride <= _place || _stride > ushort.MaxValue || !predictorFits)
        {
            throw Refusal("is damaged");
        }

        LineBytes = BytesOf(Width);
        if (!IsPlain && (double)LineBytes * Height > MostBytes)
        {
            throw new InvalidDataException(
                $"{image.File.Name} keeps more than the limit of {MostBytes >> 20} MB in one compressed strip or tile. "
                    + "Convert it with: gdal_translate -co TILED=YES -co COMPRESS=DEFLATE -co BIGTIFF=IF_SAFER in.tif out.tif"
            );
        }

        _across = (image.Columns - 1) / Width + 1;
        Count = (long)_across * ((_rows - 1) / Height + 1);
        _first = interleaved ? 0 : band * Count;
        bool tiled = image.Has(TiffTag.TILEOFFSETS);
        _offsets = tiled ? TiffTag.TILEOFFSETS : TiffTag.STRIPOFFSETS;
        TiffTag lengths = tiled ? TiffTag.TILEBYTECOUNTS : TiffTag.STRIPBYTECOUNTS;

        // Some writers leave the lengths out, or give zero for an only strip.
        bool onlyStrip = image.Count(lengths) == 1 && image.Count(_offsets) == 1;
        bool unstated = image.Count(lengths) == 0 || (onlyStrip && image.Number(lengths, 0) == 0 && image.Number(_offsets, 0) > 0);
        _lengths = unstated ? null : lengths;
        for (long block = Math.Max(0, Count - CheckedBlocks); block < Count; block++)
        {
            _ = Extent(block);
        }
    }

    public SampleType Type { get; }

    public int Width { get; }

    public int Height { get; }

    public long Count { get; }

    /// <summary>Of one row of a block, decoded.</summary>
    public long LineBytes { get; }

    /// <summary>Whether the blocks are uncompressed.</summary>
    public bool IsPlain => _compression == Compression.NONE;

    /// <summary>The bytes that so many cells of a row take, decoded.</summary>
    public long BytesOf(int columns) => ((long)columns * _stride * Type.Bits + 7) / 8;

    /// <summary>Decodes cells of one block; null if a sparse file leaves that block out.</summary>
    /// <param name="cells">They start on a byte. If the block is compressed, they span all of its rows.</param>
    public Patch? Decode(CellRange cells)
    {
        (int down, int row) = Math.DivRem(cells.Top, Height);
        (int across, int column) = Math.DivRem(cells.Left, Width);
        if (Extent((long)down * _across + across) is not (long start, long length))
        {
            return null;
        }

        long skipped = BytesOf(column);
        int wanted = (int)BytesOf(cells.Columns);
        if (IsPlain)
        {
            int step = cells.Rows == 1 ? wanted : (int)LineBytes;
            byte[] rows = Unpack(start + row * LineBytes + skipped, cells.Rows * step, cells.Rows, step);
            return new(cells, Type, rows, step, _stride, _place);
        }

        // No codec doubles its data, so a length that is damaged or unstated cannot make the request vast.
        int line = (int)LineBytes;
        byte[] block = Unpack(start, (int)Math.Min(length, 2L * line * Height + 4096), cells.Rows, line);
        if (wanted == line)
        {
            return new(cells, Type, block, line, _stride, _place);
        }

        byte[] part = GC.AllocateUninitializedArray<byte>(cells.Rows * wanted);
        for (int i = 0; i < cells.Rows; i++)
        {
            block.AsSpan(i * line + (int)skipped, wanted).CopyTo(part.AsSpan(i * wanted));
        }

        return new(cells, Type, part, wanted, _stride, _place);
    }

    private static byte Mirrored(byte bits) => (byte)Enumerable.Range(0, 8).Sum(bit => ((bits >> bit) & 1) << (7 - bit));

    private SampleType ReadType()
    {
        var format = (SampleFormat)_image.Integer(TiffTag.SAMPLEFORMAT, 1);
        var type = new SampleType(format == SampleFormat.VOID ? SampleFormat.UINT : format, _image.Integer(TiffTag.BITSPERSAMPLE, 1));
        return type.IsRead
            ? type
            : throw Refusal($"has samples of {type.Bits} bits as {format}; a covariate needs integers or real numbers");
    }

    /// <summary>Where a block lies in the file; null if a sparse file leaves it out.</summary>
    private (long Start, long Length)? Extent(long block)
    {
        long index = _first + block;
        if (index >= _image.Count(_offsets) || (_lengths is { } stated && index >= _image.Count(stated)))
        {
            throw Refusal("is cut short or damaged");
        }

        double start = _image.Number(_offsets, index);
        double length = _lengths is { } lengths ? _image.Number(lengths, index) : _image.File.Length - start;
        if (length == 0 && _lengths is not null)
        {
            return null;
        }

        if (IsPlain)
        {
            long rowsInImage = Math.Min(Height, _rows - block / _across * Height);
            length = (double)rowsInImage * LineBytes;
        }

        bool inFile = start > 0 && length > 0 && start + length <= _image.File.Length;
        return inFile ? ((long)start, (long)length) : throw Refusal("is cut short or damaged");
    }

    /// <summary>Reads a run of the file, and gives the rows of samples that it holds, in this machine's byte order.</summary>
    private byte[] Unpack(long start, int length, int rows, int lineBytes)
    {
        ArraySegment<byte> packed = _image.Reader.Read(start, length);
        if (_lowestBitFirst)
        {
            packed = packed.Select(Mirrored).ToArray();
        }

        byte[] samples = GC.AllocateUninitializedArray<byte>(rows * lineBytes);
        try
        {
            TiffCodecs.Unpack(_compression, packed, samples);
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            throw new InvalidDataException($"{_image.File.Name} is a damaged GeoTIFF. Export it again.", fault);
        }

        byte[] planes = _predictor == Predictor.FLOATINGPOINT ? new byte[lineBytes] : [];
        for (int row = 0; row < rows; row++)
        {
            Restore(samples.AsSpan(row * lineBytes, lineBytes), planes);
        }

        return samples;
    }

    /// <summary>Undoes the predictor and the byte order of one row.</summary>
    /// <param name="planes">Room for a copy of the row, if the predictor is the floating-point one.</param>
    [MethodImpl(Simd.Hot)]
    private void Restore(Span<byte> line, Span<byte> planes)
    {
        int size = Type.Bits / 8;
        if (_predictor == Predictor.FLOATINGPOINT)
        {
            // The row holds the samples' highest bytes, then their next highest, and so on.
            Accumulate<byte>(line);
            line.CopyTo(planes);
            int count = line.Length / size;
            for (int plane = 0; plane < size; plane++)
            {
                for (int i = 0; i < count; i++)
                {
                    line[i * size + size - 1 - plane] = planes[plane * count + i];
                }
            }

            return;
        }

        if (_image.IsBigEndian && Type.Bits is 16 or 24 or 32 or 64)
        {
            for (int at = 0; at < line.Length; at += size)
            {
                line.Slice(at, size).Reverse();
            }
        }

        switch (_predictor == Predictor.HORIZONTAL ? size : 0)
        {
            case 1:
                Accumulate<byte>(line);
                break;
            case 2:
                Accumulate<ushort>(line);
                break;
            case 4:
                Accumulate<uint>(line);
                break;
            case 8:
                Accumulate<ulong>(line);
                break;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Accumulate<T>(Span<byte> line)
        where T : struct, IAdditionOperators<T, T, T>
    {
        Span<T> samples = MemoryMarshal.Cast<byte, T>(line);
        for (int i = _stride; i < samples.Length; i++)
        {
            samples[i] += samples[i - _stride];
        }
    }

    private InvalidDataException Refusal(string reason) => new($"{_image.File.Name} {reason}. {Remedy}");
}
