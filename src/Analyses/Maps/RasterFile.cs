using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Formats.Rasters;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Maps;

/// <summary>A result as a GeoTIFF, with a band for each value.</summary>
internal sealed class RasterFile(ResultLayout layout, GridBlocks cells) : IMapFile
{
    private readonly TiledImage _image = new(cells.Grid.Columns, cells.Grid.Rows, layout.Count, cells.Side);

    public IPartWriter Begin((int From, int To) blocks, Stream output) => new Writer(_image, layout, cells, output);

    public void Assemble(ResultFolder results, IReadOnlyList<FilePart> parts)
    {
        var assembly = new GeoTiffAssembly(_image);
        foreach (EncodedBlock block in parts.SelectMany(part => part.Tiles))
        {
            assembly.Add(new(block.Block, block.Lengths, MemoryMarshal.Cast<byte, float>(block.Coarse.AsSpan()).ToArray()));
        }

        (byte[] header, byte[] tail) = assembly.Complete(cells.Grid, cells.System, layout.BandNames, units: layout.BandUnits);
        results.Assemble($"{layout.Name}.tif", header, parts.Select(part => part.Bytes), tail);
        results.WriteSystemOf($"{layout.Name}.tif", cells.System);
        results.Rasters.Add(Describe());

        // QGIS loads the style that has a raster's own name.
        foreach ((int group, string[] classes) in (layout.Classes ?? []).Take(layout.Groups.Length / layout.Slices).Index())
        {
            string style = QgisStyle.Of(1 + group * layout.Columns.Length, classes, layout.ColoursOf(group));
            File.WriteAllText(results.Claim($"{layout.Name}{(group > 0 ? $"_{group + 1}" : "")}.qml"), style);
        }
    }

    private RasterLayer Describe()
    {
        // The time is the last label of each group.
        string[][] groups = cells.Times is null
            ? layout.Groups
            : [.. layout.Groups[..(layout.Groups.Length / layout.Slices)].Select(labels => labels[..^1])];
        ResultLayout slice = layout with { Groups = groups };
        return new(layout.Name, cells.System.Code, slice.BandNames, slice.BandUnits, cells.Times?.Values, cells.Times?.AreDates == true);
    }

    /// <summary>Holds one block, and compresses it when the next begins.</summary>
    private sealed class Writer(TiledImage image, ResultLayout layout, GridBlocks cells, Stream output) : IPartWriter
    {
        private readonly float[] _samples = ArrayPool<float>.Shared.Rent(image.Bands * image.Side * image.Side);
        private readonly List<EncodedBlock> _done = [];
        private int _block = -1;

        /// <remarks>The places of one call lie in one block.</remarks>
        [MethodImpl(Simd.Hot)]
        public void Write(int[] places, Rows rows)
        {
            if (cells.BlockOf(places[0]) != _block)
            {
                Flush();
                _block = cells.BlockOf(places[0]);
                Array.Fill(_samples, float.NaN, 0, image.Bands * image.Side * image.Side);
            }

            int[] positions = cells.PositionsInBlock(places);
            double[] values = rows.Values;
            int width = rows.Width;
            for (int band = 0; band < image.Bands; band++)
            {
                Span<float> square = _samples.AsSpan(band * image.Side * image.Side, image.Side * image.Side);
                for (int i = 0, at = layout.ColumnOf(band); i < positions.Length; i++, at += width)
                {
                    // NaNs differ in their bits, and the file's bytes must not.
                    square[positions[i]] = double.IsNaN(values[at]) ? float.NaN : (float)values[at];
                }
            }
        }

        public EncodedBlock[] Complete()
        {
            Flush();
            ArrayPool<float>.Shared.Return(_samples);
            return [.. _done];
        }

        private void Flush()
        {
            if (_block >= 0)
            {
                BlockTiles tiles = image.Encode(_block, _samples, output);
                _done.Add(new(_block, tiles.Lengths, MemoryMarshal.AsBytes(tiles.Coarse.AsSpan()).ToArray()));
            }
        }
    }
}
