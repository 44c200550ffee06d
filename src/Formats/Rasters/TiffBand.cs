using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Rasters;

/// <summary>A GeoTIFF's band, read by window: it keeps the blocks that it decoded last.</summary>
/// <param name="decode">From a stored number to its value.</param>
/// <param name="absent">The value of the blocks that a sparse file leaves out.</param>
internal sealed class TiffBand(Grid grid, CoordinateSystem? system, TiffBlocks blocks, Func<double, double> decode, double absent)
    : Raster(grid, system)
{
    private const long Budget = 64 << 20;

    private readonly Dictionary<int, byte[]?> _kept = [];
    private readonly Queue<int> _byAge = [];
    private (int Index, byte[]? Samples) _last = (-1, null);

    public override long Bytes => Math.Min(blocks.Count, Room) * (long)blocks.BlockBytes;

    /// <summary>A scan along the rows needs a whole row of blocks, and often the next.</summary>
    private int Room => (int)Math.Max(Budget / blocks.BlockBytes, 2 * blocks.Across);

    public override double this[int cell]
    {
        get
        {
            (int row, int column) = Math.DivRem(cell, Grid.Columns);
            ((int down, int y), (int across, int x)) = (Math.DivRem(row, blocks.Height), Math.DivRem(column, blocks.Width));
            return Block(down * blocks.Across + across) is { } samples ? decode(blocks.Sample(samples, y * blocks.Width + x)) : absent;
        }
    }

    private byte[]? Block(int index)
    {
        if (_last.Index == index)
        {
            return _last.Samples;
        }

        if (!_kept.TryGetValue(index, out byte[]? samples))
        {
            byte[]? spare = null;
            if (_kept.Count >= Room)
            {
                _kept.Remove(_byAge.Dequeue(), out spare);
            }

            _kept[index] = samples = blocks.Decode(index, spare);
            _byAge.Enqueue(index);
        }

        _last = (index, samples);
        return samples;
    }
}
