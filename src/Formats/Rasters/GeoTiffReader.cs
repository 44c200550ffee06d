using System.Globalization;
using System.Runtime.InteropServices;
using System.Xml.Linq;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using BitMiracle.LibTiff.Classic;
using static ActorGeo.Formats.Rasters.GeoTiffTags;

namespace ActorGeo.Formats.Rasters;

/// <summary>Reads a north-up GeoTIFF of one band, in strips or tiles.</summary>
internal static class GeoTiffReader
{
    private const string Remedy = "Convert it with: gdal_translate -b 1 -ot Float32 -co COMPRESS=DEFLATE in.tif out.tif";

    /// <param name="declared">The system that the job gives, which overrides the file's.</param>
    /// <exception cref="InvalidDataException">The file is damaged, too large, or of a form that is not read.</exception>
    public static Raster Read(string name, byte[] bytes, CoordinateSystem? declared = null)
    {
        try
        {
            using Tiff tiff = (TiffDirectory.IsPlausible(bytes) ? Open(new MemoryStream(bytes), "r") : null)
                ?? throw new InvalidDataException($"{name} is not a GeoTIFF, or is damaged. {Remedy}");
            Dictionary<ushort, ushort> keys = Keys(tiff);
            Grid grid = ReadGrid(name, tiff, keys);
            return new Raster(grid, declared ?? ReadSystem(name, keys), ReadValues(name, tiff, grid));
        }
        catch (Exception fault) when (fault is not InvalidDataException)
        {
            // LibTiff answers a damaged file with many kinds of exception.
            throw new InvalidDataException($"{name} is a damaged GeoTIFF. Export it again.", fault);
        }
    }

    private static Dictionary<ushort, ushort> Keys(Tiff tiff) =>
        (tiff.GetField(KeyDirectory)?[1].ToUShortArray() ?? [])
            .Chunk(4)
            .Skip(1)
            .Where(key => key is [_, 0, _, _])
            .DistinctBy(key => key[0])
            .ToDictionary(key => key[0], key => key[3]);

    private static Grid ReadGrid(string name, Tiff tiff, Dictionary<ushort, ushort> keys)
    {
        int columns = Integer(tiff, TiffTag.IMAGEWIDTH),
            rows = Integer(tiff, TiffTag.IMAGELENGTH);
        if (columns < 1 || rows < 1 || (long)columns * rows > Raster.MaxCells)
        {
            throw new InvalidDataException(
                $"{name} has {columns} by {rows} cells; the limit is {Raster.MaxCells:N0} in all. Crop or coarsen it."
            );
        }

        double[]? Doubles(TiffTag tag) => tiff.GetField(tag)?[1].ToDoubleArray();
        (double left, double top, double width, double height) = (Doubles(PixelScale), Doubles(TiePoint), Doubles(Transformation)) switch
        {
            ([double dx, double dy, ..], [double i, double j, _, double x, double y, _], _) => (x - i * dx, y + j * dy, dx, dy),
            (_, _, [double dx, 0, _, double x, 0, double dy, _, double y, ..]) => (x, y, dx, -dy),
            _ => default,
        };
        double shift = keys.GetValueOrDefault(RasterTypeKey) == PixelIsPoint ? 0.5 : 0;
        return width > 0 && height > 0 && double.IsFinite(left + top + width + height)
            ? new Grid(left - shift * width, top + shift * height, width, height, columns, rows)
            : throw new InvalidDataException($"{name} is not georeferenced with north up. Convert it with: gdalwarp in.tif out.tif");
    }

    private static CoordinateSystem? ReadSystem(string name, Dictionary<ushort, ushort> keys)
    {
        ushort model = keys.GetValueOrDefault(ModelTypeKey);
        int code = keys.GetValueOrDefault(model == GeographicModel ? GeographicKey : ProjectedKey);
        return model is not (ProjectedModel or GeographicModel)
            ? null
            : CoordinateSystem.FromEpsg(code)
                ?? throw new InvalidDataException(
                    $"{name} is in {(code is 0 or UserDefined ? "a system of its own" : $"EPSG:{code}")}, which is not known. Reproject it with gdalwarp -t_srs, "
                        + $"or set 'crs: none' under both 'data' and 'targets' if they share one plane. {CoordinateSystem.Known}"
                );
    }

    private static double[] ReadValues(string name, Tiff tiff, Grid grid)
    {
        var format = (SampleFormat)Integer(tiff, TiffTag.SAMPLEFORMAT);
        int bits = Integer(tiff, TiffTag.BITSPERSAMPLE),
            bands = Integer(tiff, TiffTag.SAMPLESPERPIXEL);
        bool tiled = tiff.IsTiled();
        int width = tiled ? Integer(tiff, TiffTag.TILEWIDTH) : grid.Columns;
        int height = tiled ? Integer(tiff, TiffTag.TILELENGTH) : (int)Math.Min((uint)Integer(tiff, TiffTag.ROWSPERSTRIP), (uint)grid.Rows);
        if (bands != 1 || bits is not (8 or 16 or 32 or 64) || width < 1 || height < 1 || (long)width * height > Raster.MaxCells)
        {
            throw new InvalidDataException($"{name} has {bands} band(s) of {bits} bits; a covariate needs one band of numbers. {Remedy}");
        }

        Func<double, double> decode = Decoder(tiff, single: format == SampleFormat.IEEEFP && bits == 32);
        double[] values = new double[grid.Count];
        int size = bits / 8,
            index = 0;
        byte[] block = new byte[width * height * size];
        for (int top = 0; top < grid.Rows; top += height)
        {
            for (int left = 0; left < grid.Columns; left += width, index++)
            {
                if ((tiled ? tiff.ReadEncodedTile(index, block, 0, -1) : tiff.ReadEncodedStrip(index, block, 0, -1)) <= 0)
                {
                    throw new InvalidDataException(
                        $"{name} is cut short, or compressed in a way that is not read (such as ZSTD). {Remedy}"
                    );
                }

                for (int row = 0; row < Math.Min(height, grid.Rows - top); row++)
                {
                    for (int column = 0; column < Math.Min(width, grid.Columns - left); column++)
                    {
                        values[(top + row) * grid.Columns + left + column] = decode(
                            Sample(block.AsSpan((row * width + column) * size, size), format)
                        );
                    }
                }
            }
        }

        return values;
    }

    /// <summary>Applies GDAL's no-data value, scale and offset.</summary>
    private static Func<double, double> Decoder(Tiff tiff, bool single)
    {
        static double Number(string? text, double otherwise) =>
            double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : otherwise;
        string? Text(TiffTag tag) => tiff.GetField(tag)?[^1].ToString().Trim('\0');
        XElement[] items = Text(GdalMetadata) is { } xml ? [.. XElement.Parse(xml).Elements()] : [];
        double Item(string role, double otherwise) =>
            Number(items.FirstOrDefault(item => (string?)item.Attribute("role") == role)?.Value, otherwise);
        double noData = Number(Text(GdalNoData), double.NaN),
            scale = Item("scale", 1),
            offset = Item("offset", 0);
        noData = single ? (float)noData : noData;
        return stored => stored == noData || !double.IsFinite(stored) ? double.NaN : stored * scale + offset;
    }

    private static double Sample(ReadOnlySpan<byte> bytes, SampleFormat format) =>
        (format, bytes.Length) switch
        {
            (SampleFormat.IEEEFP, 4) => MemoryMarshal.Read<float>(bytes),
            (SampleFormat.IEEEFP, 8) => MemoryMarshal.Read<double>(bytes),
            (SampleFormat.INT, 1) => (sbyte)bytes[0],
            (SampleFormat.INT, 2) => MemoryMarshal.Read<short>(bytes),
            (SampleFormat.INT, 4) => MemoryMarshal.Read<int>(bytes),
            (SampleFormat.UINT, 1) => bytes[0],
            (SampleFormat.UINT, 2) => MemoryMarshal.Read<ushort>(bytes),
            (SampleFormat.UINT, 4) => MemoryMarshal.Read<uint>(bytes),
            _ => throw new NotSupportedException($"{format} samples of {bytes.Length} bytes."),
        };

    private static int Integer(Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)[0].ToInt();
}
