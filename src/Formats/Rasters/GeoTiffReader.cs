using System.Globalization;
using System.Xml.Linq;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using BitMiracle.LibTiff.Classic;
using static ActorGeo.Formats.Rasters.GeoTiffTags;

namespace ActorGeo.Formats.Rasters;

/// <summary>Opens a north-up GeoTIFF of one band. Its strips or tiles are decoded as they are needed.</summary>
internal static class GeoTiffReader
{
    public const string Remedy = "Convert it with: gdal_translate -b 1 -ot Float32 -co COMPRESS=DEFLATE in.tif out.tif";

    /// <inheritdoc cref="Raster.Read"/>
    public static Raster Read(string name, byte[] bytes, CoordinateSystem? declared)
    {
        try
        {
            Tiff tiff = (TiffDirectory.IsPlausible(bytes) ? Open(new MemoryStream(bytes), "r") : null)
                ?? throw new InvalidDataException($"{name} is not a GeoTIFF, or is damaged. {Remedy}");
            Dictionary<ushort, ushort> keys = Keys(tiff);
            Grid grid = ReadGrid(name, tiff, keys);
            Func<double, double> decode = Decoder(tiff);
            return new TiffBand(
                grid,
                declared ?? ReadSystem(name, keys),
                new TiffBlocks(name, bytes, tiff, grid),
                decode,
                tiff.GetField(GdalNoData) is null ? decode(0) : double.NaN
            );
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

    /// <summary>Applies GDAL's no-data value, scale and offset.</summary>
    private static Func<double, double> Decoder(Tiff tiff)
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
        noData =
            (SampleFormat)Integer(tiff, TiffTag.SAMPLEFORMAT) == SampleFormat.IEEEFP && Integer(tiff, TiffTag.BITSPERSAMPLE) == 32
                ? (float)noData
                : noData;
        return stored => stored == noData || !double.IsFinite(stored) ? double.NaN : stored * scale + offset;
    }
}
