using System.IO.Compression;
using System.Numerics;
using System.Runtime.InteropServices;
using ActorGeo.Statistics.Geometry;
using BitMiracle.LibTiff.Classic;
using static ActorGeo.Formats.Rasters.GeoTiffTags;

namespace ActorGeo.Formats.Rasters;

/// <summary>Decodes the strips or tiles of a TIFF of one band.</summary>
/// <remarks>LibTiff lacks ZSTD and some predictors, and its DEFLATE is slow. So it unpacks only LZW and PackBits.</remarks>
internal sealed class TiffBlocks
{
    private const Compression Zstandard = (Compression)50000;

    /// <summary>Of a row of blocks, decoded. A small file can claim any size.</summary>
    private const long MostBytes = 256 << 20;

    private readonly string _name;
    private readonly byte[] _file;
    private readonly Tiff _tiff;
    private readonly Compression _compression;
    private readonly Predictor _predictor;
    private readonly SampleFormat _format;
    private readonly int _size,
        _rows;
    private readonly long[] _offsets,
        _lengths;

    public TiffBlocks(string name, byte[] file, Tiff tiff, Grid grid)
    {
        (_name, _file, _tiff, _rows) = (name, file, tiff, grid.Rows);
        (_compression, _format) = ((Compression)Integer(tiff, TiffTag.COMPRESSION), (SampleFormat)Integer(tiff, TiffTag.SAMPLEFORMAT));
        (int bits, int bands) = (Integer(tiff, TiffTag.BITSPERSAMPLE), Integer(tiff, TiffTag.SAMPLESPERPIXEL));
        (Width, Height, _size) = tiff.IsTiled()
            ? (Integer(tiff, TiffTag.TILEWIDTH), Integer(tiff, TiffTag.TILELENGTH), bits / 8)
            : (grid.Columns, (int)Math.Min((uint)Integer(tiff, TiffTag.ROWSPERSTRIP), (uint)grid.Rows), bits / 8);
        if (
            bands != 1
            || (_format, bits)
                is not ((SampleFormat.INT or SampleFormat.UINT, 8 or 16 or 32 or 64) or (SampleFormat.IEEEFP, 16 or 32 or 64))
        )
        {
            throw Refusal($"has {bands} band(s) of {bits} bits; a covariate needs one band of real numbers");
        }

        if (
            _compression
            is not (
                Compression.NONE
                or Compression.LZW
                or Compression.PACKBITS
                or Compression.DEFLATE
                or Compression.ADOBE_DEFLATE
                or Zstandard
            )
        )
        {
            throw Refusal("is compressed in a way that is not read; DEFLATE, LZW, ZSTD and PackBits are");
        }

        Across = Width > 0 && Height > 0 ? (grid.Columns - 1) / Width + 1 : throw Refusal("is damaged");
        Count =
            (double)Across * Width * Height * _size <= MostBytes
                ? Across * ((grid.Rows - 1) / Height + 1)
                : throw Refusal($"keeps more than the limit of {MostBytes >> 20} MB in one strip, or one row of tiles");
        (_offsets, _lengths) = (
            tiff.GetField(TiffTag.STRIPOFFSETS)[0].TolongArray(),
            tiff.GetField(TiffTag.STRIPBYTECOUNTS)[0].TolongArray()
        );
        _predictor = _compression is Compression.NONE or Compression.PACKBITS
            ? Predictor.NONE
            : (Predictor)(TiffDirectory.Value(file, TiffTag.PREDICTOR) ?? 1);
        if (_compression == Compression.LZW)
        {
            tiff.SetField(TiffTag.PREDICTOR, Predictor.NONE);
        }

        if (
            _offsets.Length < Count
            || _lengths.Length < Count
            || _predictor is < Predictor.NONE or > Predictor.FLOATINGPOINT
            || Enumerable
                .Range(0, Count)
                .Any(block =>
                    (ulong)_offsets[block] > (ulong)file.Length || (ulong)_lengths[block] > (ulong)(file.Length - _offsets[block])
                )
        )
        {
            throw Refusal("is cut short or damaged");
        }
    }

    public int Width { get; }

    public int Height { get; }

    public int Across { get; }

    public int Count { get; }

    public int BlockBytes => Width * Height * _size;

    /// <summary>A block's samples in this machine's byte order; null for one that a sparse file leaves out.</summary>
    /// <param name="spare">An earlier block, to overwrite.</param>
    public byte[]? Decode(int block, byte[]? spare)
    {
        if (_lengths[block] == 0)
        {
            return null;
        }

        byte[] samples = spare ?? new byte[BlockBytes];
        int rows = Math.Min(Height, _rows - block / Across * Height),
            line = Width * _size;
        try
        {
            Unpack(block, samples, rows * line);
        }
        catch (Exception fault) when (fault is not OutOfMemoryException)
        {
            throw new InvalidDataException($"{_name} is a damaged GeoTIFF. Export it again.", fault);
        }

        for (int row = 0; row < rows; row++)
        {
            Restore(samples.AsSpan(row * line, line));
        }

        return samples;
    }

    public double Sample(byte[] samples, int index) =>
        (_format, _size) switch
        {
            (SampleFormat.IEEEFP, 4) => At<float>(samples, index),
            (SampleFormat.IEEEFP, 8) => At<double>(samples, index),
            (SampleFormat.IEEEFP, _) => (double)At<Half>(samples, index),
            (SampleFormat.INT, 1) => At<sbyte>(samples, index),
            (SampleFormat.INT, 2) => At<short>(samples, index),
            (SampleFormat.INT, 4) => At<int>(samples, index),
            (SampleFormat.INT, _) => At<long>(samples, index),
            (_, 1) => samples[index],
            (_, 2) => At<ushort>(samples, index),
            (_, 4) => At<uint>(samples, index),
            _ => At<ulong>(samples, index),
        };

    private static T At<T>(ReadOnlySpan<byte> samples, int index)
        where T : struct => MemoryMarshal.Cast<byte, T>(samples)[index];

    private static void Accumulate<T>(Span<byte> line)
        where T : struct, IAdditionOperators<T, T, T>
    {
        Span<T> samples = MemoryMarshal.Cast<byte, T>(line);
        for (int i = 1; i < samples.Length; i++)
        {
            samples[i] += samples[i - 1];
        }
    }

    private InvalidDataException Refusal(string reason) => new($"{_name} {reason}. {GeoTiffReader.Remedy}");

    /// <summary>Undoes the compression, and leaves the bytes in the file's order.</summary>
    private void Unpack(int block, byte[] samples, int length)
    {
        if (_compression is Compression.LZW or Compression.PACKBITS)
        {
            int read = _tiff.IsTiled()
                ? _tiff.ReadEncodedTile(block, samples, 0, length)
                : _tiff.ReadEncodedStrip(block, samples, 0, length);
            ArgumentOutOfRangeException.ThrowIfLessThan(read, length);
            Swap(samples.AsSpan(0, length));
            return;
        }

        using var packed = new MemoryStream(_file, (int)_offsets[block], (int)_lengths[block]);
        using Stream plain = _compression switch
        {
            Compression.NONE => packed,
            Zstandard => new ZstdSharp.DecompressionStream(packed, checkEndOfStream: false),
            _ => new ZLibStream(packed, CompressionMode.Decompress),
        };
        plain.ReadExactly(samples, 0, length);
    }

    /// <summary>Undoes the predictor and the byte order of one row.</summary>
    private void Restore(Span<byte> line)
    {
        if (_predictor == Predictor.FLOATINGPOINT)
        {
            // The row holds the samples' highest bytes, then their next highest, and so on.
            Accumulate<byte>(line);
            byte[] planes = [.. line];
            for (int plane = 0; plane < _size; plane++)
            {
                for (int i = 0; i < Width; i++)
                {
                    line[i * _size + _size - 1 - plane] = planes[plane * Width + i];
                }
            }

            return;
        }

        Swap(line);
        switch (_predictor == Predictor.HORIZONTAL ? _size : 0)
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

    private void Swap(Span<byte> bytes)
    {
        for (int at = _tiff.IsByteSwapped() ? 0 : bytes.Length; at < bytes.Length; at += _size)
        {
            bytes.Slice(at, _size).Reverse();
        }
    }
}
