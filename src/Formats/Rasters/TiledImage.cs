using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Formats.Rasters;

/// <summary>The size of an image or of one of its overviews, and of its tiles.</summary>
internal sealed record TileLevel(int Columns, int Rows, int TileWidth, int TileHeight);

/// <summary>The compressed tiles of one block.</summary>
/// <param name="Lengths">In bytes, level by level and then band by band, as the tiles were written.</param>
/// <param name="Coarse">Band by band, the block's cells of the first overview that is too small to have a tile in each block.</param>
internal sealed record BlockTiles(int Block, int[] Lengths, float[] Coarse);

/// <summary>An image of floats, cut into square blocks that can each be compressed alone, with their part of the overviews.</summary>
/// <remarks>
/// Each overview takes every second cell of the one before, so classes stay classes, and probabilities still add up to 1. Its tiles
/// are half as wide too, so that a block is one tile at every level, down to the least useful size of a tile.
/// </remarks>
internal sealed class TiledImage
{
    public const int UsualSide = 256;

    /// <summary>An image no larger than this needs no overview.</summary>
    private const int SmallEnough = 512;

    private const int LeastTile = 32;

    /// <summary>TIFF wants the sides of a tile to be multiples of this.</summary>
    private const int TileStep = 16;

    /// <param name="side">Of a block: a power of two, from 64.</param>
    public TiledImage(int columns, int rows, int bands, int side)
    {
        Bands = bands;
        Side = side;
        Across = (columns - 1) / side + 1;
        Blocks = Across * ((rows - 1) / side + 1);
        if (Math.Max(columns, rows) <= SmallEnough)
        {
            Levels = [new(columns, rows, Math.Min(side, Simd.Pad(columns, TileStep)), Math.Min(side, Simd.Pad(rows, TileStep)))];
            return;
        }

        List<TileLevel> levels = [new(columns, rows, side, side)];
        while (levels[^1] is var last && Math.Max(last.Columns, last.Rows) > SmallEnough && Coarse is null)
        {
            var next = new TileLevel((last.Columns + 1) / 2, (last.Rows + 1) / 2, last.TileWidth / 2, last.TileHeight / 2);
            if (next.TileWidth >= LeastTile)
            {
                levels.Add(next);
            }
            else
            {
                Coarse = next;
            }
        }

        Levels = levels;
    }

    public int Bands { get; }

    public int Side { get; }

    /// <summary>The blocks in one row of them.</summary>
    public int Across { get; }

    public int Blocks { get; }

    /// <summary>The image, and the overviews that have a tile in each block.</summary>
    public IReadOnlyList<TileLevel> Levels { get; }

    /// <summary>The next overview, if one is needed. Its "tile" is what one block gives of it.</summary>
    public TileLevel? Coarse { get; }

    /// <summary>Writes a block's tiles, under DEFLATE and the floating-point predictor.</summary>
    /// <param name="samples">Band by band, a whole square of cells; NaN for no data, and beyond the image.</param>
    public BlockTiles Encode(int block, ReadOnlySpan<float> samples, Stream output)
    {
        int[] lengths = new int[Levels.Count * Bands];
        byte[] plain = new byte[4 * Levels[0].TileWidth * Levels[0].TileHeight];
        for (int tile = 0; tile < lengths.Length; tile++)
        {
            (int level, int band) = Math.DivRem(tile, Bands);
            Span<byte> differences = plain.AsSpan(0, 4 * Levels[level].TileWidth * Levels[level].TileHeight);
            Predict(samples.Slice(band * Side * Side, Side * Side), 1 << level, Levels[level].TileWidth, differences);
            long start = output.Position;
            using (var deflate = new ZLibStream(output, CompressionLevel.Fastest, leaveOpen: true))
            {
                deflate.Write(differences);
            }

            lengths[tile] = (int)(output.Position - start);
        }

        return new(block, lengths, Coarse is null ? [] : Thin(samples, Coarse.TileWidth));
    }

    private float[] Thin(ReadOnlySpan<float> samples, int side)
    {
        int step = Side / side;
        float[] coarse = new float[Bands * side * side];
        for (int i = 0; i < coarse.Length; i++)
        {
            (int line, int column) = Math.DivRem(i, side);
            coarse[i] = samples[(line * Side + column) * step];
        }

        return coarse;
    }

    /// <summary>
    /// Each row becomes the differences of its highest bytes, then of its next highest, and so on (TIFF Technical Note 3).
    /// </summary>
    /// <param name="step">Every so many cells are taken, in both directions.</param>
    [MethodImpl(Simd.Hot)]
    private void Predict(ReadOnlySpan<float> square, int step, int width, Span<byte> differences)
    {
        // The row's cells, after one that stands before the first.
        Span<uint> bits = stackalloc uint[1 + width];
        for (int row = 0; 4 * width * row < differences.Length; row++)
        {
            ReadOnlySpan<uint> cells = MemoryMarshal.Cast<float, uint>(square.Slice(row * step * Side, Side));
            if (step == 1)
            {
                cells[..width].CopyTo(bits[1..]);
            }

            for (int i = 0; step > 1 && i < width; i++)
            {
                bits[1 + i] = cells[i * step];
            }

            // A plane's first byte follows the last of the plane before.
            bits[0] = bits[width] >> 8;
            SplitDifferences(bits, differences.Slice(4 * width * row, 4 * width));
        }
    }

    /// <summary>
    /// Subtracts each cell's bytes from those of the next, and lays the differences out in four planes, the highest first.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void SplitDifferences(ReadOnlySpan<uint> bits, Span<byte> planes)
    {
        static Vector128<uint> Differences(ReadOnlySpan<uint> cells) =>
            (Vector128.Create(cells[1..]).AsByte() - Vector128.Create(cells).AsByte()).AsUInt32();
        int width = bits.Length - 1;
        for (int i = 0; i < width; i += TileStep)
        {
            Vector128<uint> a = Differences(bits[i..]);
            Vector128<uint> b = Differences(bits[(i + 4)..]);
            Vector128<uint> c = Differences(bits[(i + 8)..]);
            Vector128<uint> d = Differences(bits[(i + 12)..]);
            Vector128<ushort> highFirst = Vector128.Narrow(a >> 16, b >> 16);
            Vector128<ushort> highSecond = Vector128.Narrow(c >> 16, d >> 16);
            Vector128<ushort> lowFirst = Vector128.Narrow(a, b);
            Vector128<ushort> lowSecond = Vector128.Narrow(c, d);
            Vector128.Narrow(highFirst >> 8, highSecond >> 8).CopyTo(planes[i..]);
            Vector128.Narrow(highFirst, highSecond).CopyTo(planes[(width + i)..]);
            Vector128.Narrow(lowFirst >> 8, lowSecond >> 8).CopyTo(planes[(2 * width + i)..]);
            Vector128.Narrow(lowFirst, lowSecond).CopyTo(planes[(3 * width + i)..]);
        }
    }
}
