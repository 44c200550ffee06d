using System.Numerics;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>Decodes the strips or tiles of one band of a TIFF's image.</summary>
internal sealed class TiffBlocks
{
    public const string Remedy = "Convert it with: gdal_translate -b 1 -ot Float32 -co COMPRESS=DEFLATE in.tif out.tif";

    /// <summary>Of a row of blocks, decoded. A small file can claim any size.</summary>
    private const long MostBytes = 256 << 20;

    private readonly TiffDirectory _image;
    private readonly Compression _compression;
    private readonly Predictor _predictor;
    private readonly bool _lowestBitFirst;

    /// <summary>The number of bands that are interleaved in a block, and this band's place among them.</summary>
    private readonly int _stride,
        _place;
    private readonly int _rows,
        _lineBytes;
    private readonly (int Start, int Length)[] _extents;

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
        if (Width < 1 || Height < 1 || _stride <= _place || !predictorFits)
        {
            throw Refusal("is damaged");
        }

        Across = (image.Columns - 1) / Width + 1;
        double lineBytes = Math.Ceiling((double)Width * _stride * Type.Bits / 8);
        if (lineBytes * Height * Across > MostBytes)
        {
            throw Refusal($"keeps more than the limit of {MostBytes >> 20} MB in one strip, or one row of tiles");
        }

        _lineBytes = (int)lineBytes;
        Count = Across * ((_rows - 1) / Height + 1);
        _extents = ReadExtents(interleaved ? 0 : band * Count);
    }

    public SampleType Type { get; }

    public int Width { get; }

    public int Height { get; }

    public int Across { get; }

    public int Count { get; }

    public int BlockBytes => _lineBytes * Height;

    /// <summary>A block's samples in this machine's byte order; null for one that a sparse file leaves out.</summary>
    /// <param name="spare">An earlier block, to overwrite.</param>
    public byte[]? Decode(int block, byte[]? spare)
    {
        (int start, int length) = _extents[block];
        if (length == 0)
        {
            return null;
        }

        byte[] samples = spare ?? new byte[BlockBytes];
        var packed = new ArraySegment<byte>(_image.File.Bytes, start, length);
        if (_lowestBitFirst)
        {
            packed = packed.Select(Mirrored).ToArray();
        }

        try
        {
            TiffCodecs.Unpack(_compression, packed, samples.AsSpan(0, BytesOf(block)));
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            throw new InvalidDataException($"{_image.File.Name} is a damaged GeoTIFF. Export it again.", fault);
        }

        for (int line = 0; line < BytesOf(block); line += _lineBytes)
        {
            Restore(samples.AsSpan(line, _lineBytes));
        }

        return samples;
    }

    public double Sample(byte[] samples, int column, int row) => Type.Read(samples.AsSpan(row * _lineBytes), column * _stride + _place);

    private static byte Mirrored(byte bits) => (byte)Enumerable.Range(0, 8).Sum(bit => ((bits >> bit) & 1) << (7 - bit));

    private SampleType ReadType()
    {
        var format = (SampleFormat)_image.Integer(TiffTag.SAMPLEFORMAT, 1);
        var type = new SampleType(format == SampleFormat.VOID ? SampleFormat.UINT : format, _image.Integer(TiffTag.BITSPERSAMPLE, 1));
        return type.IsRead
            ? type
            : throw Refusal($"has samples of {type.Bits} bits as {format}; a covariate needs integers or real numbers");
    }

    /// <summary>The bytes of a block's rows that lie within the image.</summary>
    private int BytesOf(int block) => Math.Min(Height, _rows - block / Across * Height) * _lineBytes;

    /// <param name="first">The band's first block.</param>
    private (int Start, int Length)[] ReadExtents(int first)
    {
        bool tiled = _image.Has(TiffTag.TILEOFFSETS);
        double[] starts = _image.Numbers(tiled ? TiffTag.TILEOFFSETS : TiffTag.STRIPOFFSETS);
        double[] lengths = _image.Numbers(tiled ? TiffTag.TILEBYTECOUNTS : TiffTag.STRIPBYTECOUNTS);
        int size = _image.File.Bytes.Length;

        // Some writers leave the lengths out, or give zero for an only strip.
        bool unstated = lengths.Length == 0 || (lengths is [0] && starts is [> 0]);
        if (starts.Length < first + Count || (!unstated && lengths.Length < first + Count))
        {
            throw Refusal("is cut short or damaged");
        }

        var extents = new (int Start, int Length)[Count];
        for (int block = 0; block < Count; block++)
        {
            double start = starts[first + block];
            double length = unstated ? size - start : lengths[first + block];
            if (length == 0 && !unstated)
            {
                continue;
            }

            length = _compression == Compression.NONE ? BytesOf(block) : length;
            bool inFile = start > 0 && length > 0 && start + length <= size;
            extents[block] = inFile ? ((int)start, (int)length) : throw Refusal("is cut short or damaged");
        }

        return extents;
    }

    /// <summary>Undoes the predictor and the byte order of one row.</summary>
    private void Restore(Span<byte> line)
    {
        int size = Type.Bits / 8;
        if (_predictor == Predictor.FLOATINGPOINT)
        {
            // The row holds the samples' highest bytes, then their next highest, and so on.
            Accumulate<byte>(line);
            byte[] planes = [.. line];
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
