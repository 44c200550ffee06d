using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ActorGeo.Statistics.Numerics;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>One grid of a NetCDF variable, read by window. It is north up, and NaN where a value is missing.</summary>
/// <remarks>A patch is a whole number of the variable's chunks, or a run of its rows if it has none.</remarks>
internal sealed class NetCdfBand : IBand
{
    /// <summary>Of a chunk, decoded. A small file can claim any size.</summary>
    private const long MostChunkBytes = 256 << 20;

    /// <summary>Of a patch whose size is free. It is that of a usual tile.</summary>
    private const int UsualCells = 256 * 256;

    private readonly NetCdfVariable _variable;
    private readonly CfValues _values;
    private readonly Layout _layout;
    private readonly int _patchColumns;
    private readonly int _patchRows;
    private readonly PatchCache _cache;

    public NetCdfBand(ReadAhead reader, NetCdfVariable variable, CfValues values, Layout layout)
    {
        RequireSmallChunks(reader.File.Name, variable);
        _variable = variable;
        _values = values;
        _layout = layout;
        Columns = (int)variable.Dimensions[layout.X].Length;
        Rows = (int)variable.Dimensions[layout.Y].Length;
        Type = new(SampleFormat.IEEEFP, 8 * PatchSampleBytes(values.Type));

        // Without chunks, the cells along the later dimension lie together.
        _patchColumns = (int)Math.Min(Columns, variable.Chunk?[layout.X] ?? (layout.X > layout.Y ? UsualCells / 2 : 1));
        _patchRows = (int)Math.Min(Rows, variable.Chunk?[layout.Y] ?? (layout.X > layout.Y ? 1 : UsualCells / 2));
        while (2L * _patchColumns * _patchRows <= UsualCells && (_patchColumns < Columns || _patchRows < Rows))
        {
            if (_patchRows == Rows || (_patchColumns < Columns && _patchColumns <= _patchRows))
            {
                _patchColumns = Math.Min(Columns, 2 * _patchColumns);
            }
            else
            {
                _patchRows = Math.Min(Rows, 2 * _patchRows);
            }
        }

        long patches = ((Columns - 1L) / _patchColumns + 1) * ((Rows - 1) / _patchRows + 1);
        _cache = new(TiffBand.RasterBudget, (long)_patchColumns * _patchRows * Type.Bits / 8, patches, Decode);
        Bytes = _cache.Bytes + reader.Bytes + 3 * (long)ChunkBytes(variable);
    }

    public int Columns { get; }

    public int Rows { get; }

    public SampleType Type { get; }

    public long Bytes { get; }

    public static void RequireSmallChunks(string file, NetCdfVariable variable)
    {
        if (ChunkBytes(variable) > MostChunkBytes)
        {
            throw new InvalidDataException(
                $"{file} keeps more than the limit of {MostChunkBytes >> 20} MB in one chunk of '{variable.Name}'. "
                    + "Give it smaller ones, as in: nccopy -c time/1,lat/512,lon/512 in.nc out.nc"
            );
        }
    }

    public Patch PatchAt(int column, int row)
    {
        // Patches are cut along the file's own rows, so that they end where its chunks do.
        int left = column - column % _patchColumns;
        int stored = _layout.IsSouthFirst ? Rows - 1 - row : row;
        int first = stored - stored % _patchRows;
        int rows = Math.Min(_patchRows, Rows - first);
        return _cache.Get(new(left, Flipped(first, rows), Math.Min(_patchColumns, Columns - left), rows));
    }

    /// <summary>Float32 holds itself, and integers of up to 16 bits, exactly.</summary>
    private static int PatchSampleBytes(SampleType type) => type is { Bits: <= 16 } or { Format: SampleFormat.IEEEFP, Bits: 32 } ? 4 : 8;

    private static double ChunkBytes(NetCdfVariable variable) =>
        variable.Chunk?.Aggregate((double)PatchSampleBytes(variable.Type!.Value), (product, length) => product * length) ?? 0;

    /// <summary>The first of a run of rows, as the band counts if it is given as the file counts, and the reverse.</summary>
    private int Flipped(int first, int rows) => _layout.IsSouthFirst ? Rows - first - rows : first;

    [MethodImpl(Simd.Hot)]
    private Patch Decode(CellRange cells)
    {
        long[] start = [.. _layout.Start];
        start[_layout.X] = cells.Left;
        start[_layout.Y] = Flipped(cells.Top, cells.Rows);
        int[] count = [.. start.Select((_, axis) => axis == _layout.X ? cells.Columns : axis == _layout.Y ? cells.Rows : 1)];
        byte[] stored = _variable.Read(start, count);

        int perColumn = _layout.X > _layout.Y ? 1 : cells.Rows;
        int perRow = _layout.X > _layout.Y ? cells.Columns : 1;
        int lineBytes = cells.Columns * (Type.Bits / 8);
        byte[] samples = new byte[cells.Rows * lineBytes];
        for (int row = 0; row < cells.Rows; row++)
        {
            int first = perRow * (_layout.IsSouthFirst ? cells.Rows - 1 - row : row);
            Span<byte> line = samples.AsSpan(row * lineBytes, lineBytes);
            for (int column = 0; column < cells.Columns; column++)
            {
                double value = _values.Read(stored, first + column * perColumn);
                if (Type.Bits == 32)
                {
                    MemoryMarshal.Cast<byte, float>(line)[column] = (float)value;
                }
                else
                {
                    MemoryMarshal.Cast<byte, double>(line)[column] = value;
                }
            }
        }

        return new(cells, Type, samples, lineBytes);
    }

    /// <summary>Where the grid lies in its variable.</summary>
    /// <param name="Start">Its index along each dimension.</param>
    /// <param name="X">The number of the dimension along which the columns are counted.</param>
    /// <param name="Y">That of the rows.</param>
    internal sealed record Layout(long[] Start, int X, int Y, bool IsSouthFirst);
}
