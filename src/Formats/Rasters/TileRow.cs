using System.IO.Compression;
using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Formats.Rasters;

/// <summary>One level of a tiled image of floats. It holds one row of tiles, and compresses them when the next row begins.</summary>
internal sealed class TileRow
{
    /// <summary>Tiles of very wide images, or very many bands, are made lower to keep a row of them within this.</summary>
    private const long Budget = 16 << 20;

    private const int Side = 256,
        Step = 16;

    private readonly int _bands,
        _across,
        _down;
    private readonly Action<int, ArraySegment<byte>> _sink;
    private readonly byte[] _plain;

    /// <summary>Row by row, each cell's bands side by side.</summary>
    private readonly float[] _values;
    private int _done;

    /// <param name="sink">Takes a tile's number, and its DEFLATE bytes under the floating-point predictor.</param>
    public TileRow(int columns, int rows, int bands, Action<int, ArraySegment<byte>> sink)
    {
        (Columns, Rows, _bands, _sink) = (columns, rows, bands, sink);
        Width = Math.Min(Side, Simd.Pad(columns, Step));
        _across = (columns - 1) / Width + 1;
        Height = (int)Math.Clamp(Budget / (4L * _across * Width * bands) / Step * Step, Step, Math.Min(Side, Simd.Pad(rows, Step)));
        _down = (rows - 1) / Height + 1;
        (_values, _plain) = (new float[_across * Width * Height * bands], new byte[4 * Width * Height]);
        Array.Fill(_values, float.NaN);
    }

    public int Columns { get; }

    public int Rows { get; }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Where a cell's bands go. Rows must not fall.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<float> At(int row, int column)
    {
        while (row >= (_done + 1) * Height)
        {
            Flush();
        }

        return _values.AsSpan(((row - _done * Height) * _across * Width + column) * _bands, _bands);
    }

    public void Complete()
    {
        while (_done < _down)
        {
            Flush();
        }
    }

    private void Flush()
    {
        using var packed = new MemoryStream();
        for (int tile = 0; tile < _across; tile++)
        {
            for (int band = 0; band < _bands; band++)
            {
                Predict(tile, band);
                packed.SetLength(0);
                using (var deflate = new ZLibStream(packed, CompressionLevel.Fastest, leaveOpen: true))
                {
                    deflate.Write(_plain);
                }

                _sink((band * _down + _done) * _across + tile, new(packed.GetBuffer(), 0, (int)packed.Length));
            }
        }

        Array.Fill(_values, float.NaN);
        _done++;
    }

    /// <summary>Each row becomes the differences of its highest bytes, then of its next highest, and so on.</summary>
    [MethodImpl(Simd.Hot)]
    private void Predict(int tile, int band)
    {
        (int width, int bands, float[] values) = (Width, _bands, _values);
        for (int row = 0; row < Height; row++)
        {
            Span<byte> line = _plain.AsSpan(4 * width * row, 4 * width);
            int at = (row * _across + tile) * width * bands + band;

            // A plane's first byte follows the last of the plane before.
            uint before = BitConverter.SingleToUInt32Bits(values[at + (width - 1) * bands]) >> 8;
            for (int i = 0; i < width; i++, at += bands)
            {
                uint bits = BitConverter.SingleToUInt32Bits(values[at]);
                (line[i], line[width + i]) = ((byte)((bits >> 24) - (before >> 24)), (byte)((bits >> 16) - (before >> 16)));
                (line[2 * width + i], line[3 * width + i], before) = ((byte)((bits >> 8) - (before >> 8)), (byte)(bits - before), bits);
            }
        }
    }
}
