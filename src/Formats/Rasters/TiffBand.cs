namespace ActorGeo.Formats.Rasters;

/// <summary>A TIFF's band, read by window. It cuts the blocks into patches, and keeps those that it decoded last.</summary>
/// <remarks>
/// A patch is a whole strip or tile, with two exceptions. An uncompressed block is cut into runs of rows, since any of its bytes can be
/// read alone. And a block is cut into columns if it is so wide that the rows of one square of a map would not fit in the cache.
/// </remarks>
internal sealed class TiffBand : IBand
{
    /// <summary>For all of a raster's patches. It holds 256 rows of 130,000 float32 cells, which is a square raster of 68 GB.</summary>
    public const long RasterBudget = 128 << 20;

    /// <summary>The part of it that a mask takes, which has a byte for a cell where its band mostly has two or four.</summary>
    public const long MaskBudget = RasterBudget / 4;

    /// <summary>The side of the squares in which maps are read.</summary>
    private const int Square = 256;

    /// <summary>Of a patch of an uncompressed block. It is that of a usual tile: 256 by 256 float32 cells.</summary>
    private const int PlainBytes = 256 << 10;

    private readonly TiffBlocks _blocks;
    private readonly double _fill;
    private readonly int _patchColumns;
    private readonly int _patchRows;
    private readonly PatchCache _cache;

    /// <param name="budget">The bytes that its patches may take. It keeps two patches even if they take more.</param>
    /// <param name="band">From 0.</param>
    /// <param name="noData">It fills the blocks that a sparse file leaves out.</param>
    public TiffBand(TiffDirectory image, long budget, int band = 0, double? noData = null)
    {
        Columns = image.Columns;
        Rows = image.Rows;
        _blocks = new TiffBlocks(image, band);
        _fill = Type.Fill(noData);
        _patchRows = _blocks.IsPlain ? (int)Math.Clamp(PlainBytes / _blocks.LineBytes, 1, _blocks.Height) : _blocks.Height;
        _patchColumns = PatchColumns(budget);
        if (_blocks.IsPlain && _patchColumns < _blocks.Width)
        {
            // Parts of several rows do not lie together in the file.
            _patchRows = 1;
        }

        long patches = _blocks.Count * Parts(_blocks.Width, _patchColumns) * Parts(_blocks.Height, _patchRows);
        _cache = new(budget, _blocks.BytesOf(_patchColumns) * _patchRows, patches, Decode);
        Bytes = _cache.Bytes + image.Reader.Bytes;
    }

    public int Columns { get; }

    public int Rows { get; }

    public SampleType Type => _blocks.Type;

    public long Bytes { get; }

    public Patch PatchAt(int column, int row)
    {
        (int left, int columns) = Cut(column, _blocks.Width, _patchColumns, Columns);
        (int top, int rows) = Cut(row, _blocks.Height, _patchRows, Rows);
        return _cache.Get(new(left, top, columns, rows));
    }

    private static long Parts(long whole, long part) => (whole + part - 1) / part;

    /// <summary>Along one axis, finds the patch that holds a cell. It ends with its block, or with the image, at the latest.</summary>
    private static (int First, int Count) Cut(int cell, int block, int patch, int image)
    {
        int inBlock = cell % block;
        int inPatch = inBlock % patch;
        int first = cell - inPatch;
        int restOfBlock = block - (inBlock - inPatch);
        return (first, Math.Min(Math.Min(patch, restOfBlock), image - first));
    }

    private int PatchColumns(long budget)
    {
        // A square may start in the last row of a patch.
        long patchesDown = Math.Min(Parts(Square - 1, _patchRows) + 1, Parts(Rows, _patchRows));
        long lineBytes = (budget / patchesDown - PatchCache.Overhead) / _patchRows;
        if (_blocks.IsPlain)
        {
            lineBytes = Math.Min(lineBytes, PlainBytes);
        }
        else if (_blocks.LineBytes * _blocks.Height > budget / 2)
        {
            // The parts of so large a block would drive each other out, and it would be decoded again for every row.
            return _blocks.Width;
        }

        if (_blocks.LineBytes <= lineBytes)
        {
            return _blocks.Width;
        }

        // Whole squares, so that a part starts on a byte even where samples are packed.
        long squares = Math.Max(1, lineBytes / _blocks.BytesOf(Square));
        return (int)Math.Min(squares * Square, _blocks.Width);
    }

    private Patch Decode(CellRange cells) => _blocks.Decode(cells) ?? Patch.Filled(cells, _fill);
}
