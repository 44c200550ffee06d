using System.Runtime.CompilerServices;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using BitMiracle.LibTiff.Classic;
using static ActorGeo.Formats.Rasters.GeoTiffTags;

namespace ActorGeo.Formats.Rasters;

/// <summary>
/// Writes a tiled, compressed float32 GeoTIFF with named bands, as its cells arrive. Those that are passed over get NaN, for no data.
/// </summary>
/// <remarks>
/// Each overview takes every second cell of the one before, so classes stay classes, and probabilities still add up to 1. A TIFF is
/// written one image after another, so the overviews' tiles wait in a temporary file.
/// </remarks>
internal sealed class GeoTiffWriter : IDisposable
{
    private const int SmallEnough = 512;

    private readonly string _path;
    private readonly Tiff _tiff;
    private readonly int _bands;
    private readonly List<TileRow> _levels = [];
    private readonly List<(int Level, int Tile, long Start, int Length)> _waiting = [];
    private FileStream? _spool;

    /// <param name="big">Whether to write a BigTIFF; by default, when the file might pass 4 GB.</param>
    public GeoTiffWriter(string path, Grid grid, CoordinateSystem system, IReadOnlyList<string> bands, bool? big = null)
    {
        (_path, _bands) = (path, bands.Count);
        _levels.Add(new TileRow(grid.Columns, grid.Rows, _bands, WriteTile));
        while (_levels[^1] is var last && Math.Max(last.Columns, last.Rows) > SmallEnough)
        {
            int level = _levels.Count;
            _levels.Add(new TileRow((last.Columns + 1) / 2, (last.Rows + 1) / 2, _bands, (tile, bytes) => Spool(level, tile, bytes)));
        }

        _tiff = Open(File.Create(path), big ?? 4L * _bands * grid.Count > 2L << 30 ? "w8" : "w") ?? throw Failure();
        Describe(_levels[0]);
        GeoTiffLabels.Write(_tiff, grid, system, bands);
    }

    /// <summary>Cells must come in rising order.</summary>
    [MethodImpl(Simd.Hot)]
    public void Write(int cell, ReadOnlySpan<double> values)
    {
        (int row, int column) = Math.DivRem(cell, _levels[0].Columns);
        Span<float> samples = _levels[0].At(row, column);
        for (int band = 0; band < samples.Length; band++)
        {
            samples[band] = double.IsNaN(values[band]) ? float.NaN : (float)values[band];
        }

        for (int level = 1; level < _levels.Count && ((row | column) & 1) == 0; level++)
        {
            samples.CopyTo(_levels[level].At(row /= 2, column /= 2));
        }
    }

    public void Complete()
    {
        _levels.ForEach(level => level.Complete());
        foreach (
            IGrouping<int, (int Level, int Tile, long Start, int Length)> level in _waiting
                .OrderBy(tile => tile.Level)
                .GroupBy(tile => tile.Level)
        )
        {
            Require(_tiff.WriteDirectory());
            _tiff.SetField(TiffTag.SUBFILETYPE, FileType.REDUCEDIMAGE);
            Describe(_levels[level.Key]);
            foreach ((_, int tile, long start, int length) in level)
            {
                byte[] bytes = new byte[length];
                _spool!.Position = start;
                _spool.ReadExactly(bytes);
                WriteTile(tile, bytes);
            }
        }

        Require(_tiff.Flush());
    }

    public void Dispose()
    {
        using (_spool)
        {
            _tiff.Dispose();
        }
    }

    private void Describe(TileRow level)
    {
        _tiff.SetField(TiffTag.IMAGEWIDTH, level.Columns);
        _tiff.SetField(TiffTag.IMAGELENGTH, level.Rows);
        _tiff.SetField(TiffTag.TILEWIDTH, level.Width);
        _tiff.SetField(TiffTag.TILELENGTH, level.Height);
        _tiff.SetField(TiffTag.SAMPLESPERPIXEL, _bands);
        _tiff.SetField(TiffTag.BITSPERSAMPLE, 32);
        _tiff.SetField(TiffTag.SAMPLEFORMAT, SampleFormat.IEEEFP);
        _tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.SEPARATE);
        _tiff.SetField(TiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
        _tiff.SetField(TiffTag.COMPRESSION, Compression.ADOBE_DEFLATE);
        _tiff.SetField(TiffTag.PREDICTOR, Predictor.FLOATINGPOINT);
        _tiff.SetField(GdalNoData, "nan");
        if (_bands > 1)
        {
            _tiff.SetField(TiffTag.EXTRASAMPLES, _bands - 1, new short[_bands - 1]);
        }
    }

    private void WriteTile(int tile, ArraySegment<byte> bytes) =>
        Require(_tiff.WriteRawTile(tile, bytes.Array, bytes.Offset, bytes.Count) == bytes.Count);

    private void Spool(int level, int tile, ArraySegment<byte> bytes)
    {
        _spool ??= File.Create(_path + ".overviews", 1 << 16, FileOptions.DeleteOnClose);
        _waiting.Add((level, tile, _spool.Position, bytes.Count));
        _spool.Write(bytes);
    }

    private void Require(bool written)
    {
        if (!written)
        {
            throw Failure();
        }
    }

    private IOException Failure() => new($"{_path} could not be written.");
}
