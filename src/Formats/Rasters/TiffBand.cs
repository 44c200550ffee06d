namespace ActorGeo.Formats.Rasters;

/// <summary>A TIFF's band, read by window: it keeps the blocks that it decoded last.</summary>
internal sealed class TiffBand : IBand
{
    private const long Budget = 64 << 20;

    private readonly TiffBlocks _blocks;
    private readonly double _fill;
    private readonly Dictionary<int, byte[]?> _kept = [];
    private readonly Queue<int> _byAge = [];
    private (int Index, byte[]? Samples) _last = (-1, null);

    /// <param name="band">From 0.</param>
    /// <param name="noData">It fills the blocks that a sparse file leaves out.</param>
    public TiffBand(TiffDirectory image, int band = 0, double? noData = null)
    {
        Columns = image.Columns;
        Rows = image.Rows;
        _blocks = new TiffBlocks(image, band);
        _fill = Type.Fill(noData);
    }

    public int Columns { get; }

    public int Rows { get; }

    public SampleType Type => _blocks.Type;

    public long Bytes => Math.Min(_blocks.Count, Room) * (long)_blocks.BlockBytes;

    /// <summary>A scan along the rows needs a whole row of blocks, and often the next.</summary>
    private int Room => (int)Math.Max(Budget / _blocks.BlockBytes, 2 * _blocks.Across);

    public double this[int column, int row]
    {
        get
        {
            (int down, int y) = Math.DivRem(row, _blocks.Height);
            (int across, int x) = Math.DivRem(column, _blocks.Width);
            return Block(down * _blocks.Across + across) is { } samples ? _blocks.Sample(samples, x, y) : _fill;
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

            samples = _blocks.Decode(index, spare);
            _kept[index] = samples;
            _byAge.Enqueue(index);
        }

        _last = (index, samples);
        return samples;
    }
}
