using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Numerics;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>A rectangle of a raster's cells, by the column and row of its first corner.</summary>
internal readonly record struct CellRange(int Left, int Top, int Columns, int Rows);

/// <summary>A rectangle of a band's samples, decoded. It never changes, so threads may share it.</summary>
/// <param name="samples">Row after row, in this machine's byte order.</param>
/// <param name="stride">The number of bands that are interleaved.</param>
/// <param name="place">This band's place among them.</param>
internal sealed class Patch(CellRange cells, SampleType type, byte[] samples, int lineBytes, int stride = 1, int place = 0)
{
    public static readonly SampleType Doubles = new(SampleFormat.IEEEFP, 64);

    /// <summary>Holds no cell.</summary>
    public static readonly Patch None = Filled(default, 0);

    /// <summary>Has one value in every cell.</summary>
    public static Patch Filled(CellRange cells, double value) => new(cells, Doubles, BitConverter.GetBytes(value), lineBytes: 0, stride: 0);

    [MethodImpl(Simd.Inline)]
    public bool Holds(int column, int row) =>
        (uint)(column - cells.Left) < (uint)cells.Columns && (uint)(row - cells.Top) < (uint)cells.Rows;

    /// <summary>The number in a cell that it holds, by the cell's place in the whole band.</summary>
    [MethodImpl(Simd.Inline)]
    public double Sample(int column, int row) =>
        type.Read(samples.AsSpan((row - cells.Top) * lineBytes), (column - cells.Left) * stride + place);
}
