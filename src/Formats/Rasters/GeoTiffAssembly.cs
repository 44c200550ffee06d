using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>
/// Makes a float32 GeoTIFF of blocks that were compressed elsewhere. The file is a header, then the blocks' bytes in the order in which
/// they were added, and then a tail with the smallest overviews. A block that was not added is sparse, which reads as no data.
/// </summary>
internal sealed class GeoTiffAssembly(TiledImage image)
{
    private readonly List<BlockTiles> _blocks = [];

    public void Add(BlockTiles block) => _blocks.Add(block);

    /// <summary>Compresses and adds every block of an image that is held whole.</summary>
    /// <param name="bands">Each row by row.</param>
    public void AddAll(float[][] bands, Stream output)
    {
        int side = image.Side;
        TileLevel whole = image.Levels[0];
        float[] samples = new float[bands.Length * side * side];
        for (int block = 0; block < image.Blocks; block++)
        {
            int top = block / image.Across * side;
            int left = block % image.Across * side;
            Array.Fill(samples, float.NaN);
            for (int band = 0; band < bands.Length; band++)
            {
                for (int row = 0; row < Math.Min(side, whole.Rows - top); row++)
                {
                    int width = Math.Min(side, whole.Columns - left);
                    Array.Copy(bands[band], (top + row) * whole.Columns + left, samples, (band * side + row) * side, width);
                }
            }

            Add(image.Encode(block, samples, output));
        }
    }

    /// <param name="big">Whether to write a BigTIFF; by default, beyond 2 GB.</param>
    /// <param name="units">For each band; empty where it has none.</param>
    public (byte[] Header, byte[] Tail) Complete(
        Grid grid,
        CoordinateSystem system,
        IReadOnlyList<string> bands,
        bool? big = null,
        IReadOnlyList<string>? units = null
    )
    {
        using var tail = new MemoryStream();
        List<TileIndex> levels = Index(0, tail);
        bool isBig = big ?? levels.Sum(level => level.Lengths.Sum()) > 2L << 30;
        TiffEntry[] labels = GeoTiffLabels.Of(grid, system, bands, units ?? []);
        TiffEntry[] overview = [TiffEntry.Long(TiffTag.SUBFILETYPE, (int)FileType.REDUCEDIMAGE)];
        byte[] Header(long length) =>
            TiffHeader.Write(
                [.. levels.Select(TiffEntry[] (level, i) => [.. Describe(level, length, isBig), .. i == 0 ? labels : overview])],
                isBig
            );

        // The tiles' offsets count the header, whose length does not depend on them.
        return (Header(Header(0).Length), tail.ToArray());
    }

    /// <summary>Finds the tiles of every level, and compresses those of the smallest overviews into the tail.</summary>
    /// <param name="start">Where the first block's bytes lie, after the header.</param>
    private List<TileIndex> Index(long start, Stream tail)
    {
        int tiles = image.Bands * image.Blocks;
        List<TileIndex> levels = [.. image.Levels.Select(level => new TileIndex(level, new long[tiles], new long[tiles]))];
        foreach (BlockTiles block in _blocks)
        {
            for (int tile = 0; tile < block.Lengths.Length; tile++)
            {
                (int level, int band) = Math.DivRem(tile, image.Bands);
                levels[level].Offsets[band * image.Blocks + block.Block] = start;
                levels[level].Lengths[band * image.Blocks + block.Block] = block.Lengths[tile];
                start += block.Lengths[tile];
            }
        }

        if (image.Coarse is { } coarse)
        {
            var rest = new GeoTiffAssembly(new(coarse.Columns, coarse.Rows, image.Bands, TiledImage.UsualSide));
            rest.AddAll([.. Enumerable.Range(0, image.Bands).Select(band => Gather(coarse, band))], tail);
            levels.AddRange(rest.Index(start, tail));
        }

        return levels;
    }

    private float[] Gather(TileLevel coarse, int band)
    {
        int side = coarse.TileWidth;
        float[] cells = new float[coarse.Columns * coarse.Rows];
        Array.Fill(cells, float.NaN);
        foreach (BlockTiles block in _blocks)
        {
            int top = block.Block / image.Across * side;
            int left = block.Block % image.Across * side;
            for (int row = 0; row < Math.Min(side, coarse.Rows - top); row++)
            {
                Array.Copy(
                    block.Coarse,
                    (band * side + row) * side,
                    cells,
                    (top + row) * coarse.Columns + left,
                    Math.Min(side, coarse.Columns - left)
                );
            }
        }

        return cells;
    }

    private TiffEntry[] Describe(TileIndex index, long headerLength, bool big)
    {
        int[] ForEachBand(int value) => [.. Enumerable.Repeat(value, image.Bands)];
        long[] offsets = [.. index.Offsets.Select((offset, tile) => index.Lengths[tile] > 0 ? headerLength + offset : 0)];
        return
        [
            TiffEntry.Long(TiffTag.IMAGEWIDTH, index.Level.Columns),
            TiffEntry.Long(TiffTag.IMAGELENGTH, index.Level.Rows),
            TiffEntry.Shorts(TiffTag.TILEWIDTH, index.Level.TileWidth),
            TiffEntry.Shorts(TiffTag.TILELENGTH, index.Level.TileHeight),
            TiffEntry.Places(TiffTag.TILEOFFSETS, offsets, big),
            TiffEntry.Places(TiffTag.TILEBYTECOUNTS, index.Lengths, big),
            TiffEntry.Shorts(TiffTag.SAMPLESPERPIXEL, image.Bands),
            TiffEntry.Shorts(TiffTag.BITSPERSAMPLE, ForEachBand(32)),
            TiffEntry.Shorts(TiffTag.SAMPLEFORMAT, ForEachBand((int)SampleFormat.IEEEFP)),
            TiffEntry.Shorts(TiffTag.PLANARCONFIG, (int)PlanarConfig.SEPARATE),
            TiffEntry.Shorts(TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK),
            TiffEntry.Shorts(TiffTag.COMPRESSION, (int)Compression.ADOBE_DEFLATE),
            TiffEntry.Shorts(TiffTag.PREDICTOR, (int)Predictor.FLOATINGPOINT),
            TiffEntry.Text(GeoTiffTags.GdalNoData, "nan"),
            .. image.Bands > 1 ? [TiffEntry.Shorts(TiffTag.EXTRASAMPLES, new int[image.Bands - 1])] : Array.Empty<TiffEntry>(),
        ];
    }

    /// <summary>Where the tiles of one level lie after the header, band by band.</summary>
    private sealed record TileIndex(TileLevel Level, long[] Offsets, long[] Lengths);
}
