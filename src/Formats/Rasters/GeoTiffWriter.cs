using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Rasters;

/// <summary>Writes a GeoTIFF that is small enough to hold whole. Cells that are passed over get NaN, for no data.</summary>
/// <param name="big">Whether to write a BigTIFF; by default, beyond 2 GB.</param>
internal sealed class GeoTiffWriter(string path, Grid grid, CoordinateSystem system, IReadOnlyList<string> bands, bool? big = null)
    : IDisposable
{
    private readonly FileStream _file = File.Create(path);
    private readonly float[][] _bands = [.. bands.Select(_ => Enumerable.Repeat(float.NaN, grid.Count).ToArray())];

    public IReadOnlyList<string>? Units { get; init; }

    public void Write(int cell, ReadOnlySpan<double> values)
    {
        for (int band = 0; band < _bands.Length; band++)
        {
            _bands[band][cell] = double.IsNaN(values[band]) ? float.NaN : (float)values[band];
        }
    }

    public void Complete()
    {
        using var tiles = new MemoryStream();
        var assembly = new GeoTiffAssembly(new(grid.Columns, grid.Rows, bands.Count, TiledImage.UsualSide));
        assembly.AddAll(_bands, tiles);
        (byte[] header, byte[] tail) = assembly.Complete(grid, system, bands, big, Units);
        _file.Write(header);
        tiles.WriteTo(_file);
        _file.Write(tail);
    }

    public void Dispose() => _file.Dispose();
}
