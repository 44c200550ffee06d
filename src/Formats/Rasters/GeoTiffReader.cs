using System.Xml.Linq;
using ActorGeo.Formats.Coordinates;
using BitMiracle.LibTiff.Classic;
using static ActorGeo.Formats.Rasters.GeoTiffTags;

namespace ActorGeo.Formats.Rasters;

/// <summary>Opens a band of a GeoTIFF, and says what its own tags do. Its strips or tiles are decoded as they are needed.</summary>
/// <param name="band">From 0.</param>
internal sealed class GeoTiffReader(TiffDirectory image, int band) : IRasterMetadata
{
    private readonly GeoKeys _keys = new(image);
    private readonly XElement[] _items = MetadataItems(image);

    private string Name => image.File.Name;

    /// <summary>GDAL ranks the .aux.xml above the tags, and those above the other sidecars.</summary>
    public static RasterSource Open(InputFile file, RasterChoice choice)
    {
        TiffDirectory image = TiffDirectory.First(file);
        Raster.RequireSize(file.Name, image.Columns, image.Rows);
        int bands = image.Integer(TiffTag.SAMPLESPERPIXEL, 1);
        if (bands < 1)
        {
            throw new InvalidDataException($"{file.Name} is a damaged GeoTIFF. Export it again.");
        }

        // GDAL takes an alpha band for the mask of a grey or an RGB image, and of no other.
        var firstExtra = (ExtraSample)image.Integer(TiffTag.EXTRASAMPLES, 0);
        bool endsInAlpha =
            bands is 2 or 4 && image.Count(TiffTag.EXTRASAMPLES) == 1 && firstExtra is ExtraSample.ASSOCALPHA or ExtraSample.UNASSALPHA;
        int band = choice.BandOf(file.Name, bands, isPlain: bands == 1 || (bands == 2 && endsInAlpha));
        bool hasAlpha = endsInAlpha && band < bands - 1;
        var own = new GeoTiffReader(image, band);
        IRasterMetadata[] auxiliary = Sidecars.Auxiliary(file, image.Columns, image.Rows, band);
        IRasterMetadata[] ranked = [.. auxiliary, own, new WorldFile(file), new PrjFile(file)];
        IBand? mask = InternalMask(image) ?? Sidecars.Mask(file, image.Columns, image.Rows);
        long budget = TiffBand.RasterBudget - (mask is null && !hasAlpha ? 0 : TiffBand.MaskBudget);
        return new(new TiffBand(image, budget, band, RasterSource.First(ranked, one => one.NoData())), ranked)
        {
            Mask = mask,
            Alpha = hasAlpha ? new TiffBand(image, TiffBand.MaskBudget, bands - 1) : null,
            Scaling = Rasters.Scaling.Of(own.BandNumber("scale"), own.BandNumber("offset")),
        };
    }

    /// <summary>Lists the items of GDAL's metadata tag.</summary>
    public static XElement[] MetadataItems(TiffDirectory image) =>
        image.Text(GdalMetadata)?.Split('\0')[0] is { Length: > 0 } xml
            ? [.. MetadataText.Xml($"{image.File.Name}'s GDAL metadata", xml).Elements()]
            : [];

    public GeoTransform? Transform()
    {
        GeoTransform? transform = (image.Numbers(PixelScale), image.Numbers(TiePoint), image.Numbers(Transformation)) switch
        {
            // GDAL takes a negative height for a writer's mistake, and the image for north up.
            ([not 0 and double width, not 0 and double height, ..], [double i, double j, _, double x, double y, _, ..], _) => new(
                x - i * width,
                width,
                0,
                y + j * Math.Abs(height),
                0,
                -Math.Abs(height)
            ),
            (_, _, { Length: 16 } matrix) => new(matrix[3], matrix[0], matrix[1], matrix[7], matrix[4], matrix[5]),
            _ => null,
        };
        return _keys.Code(GeoKey.RasterType) == GeoKeys.PixelIsPoint ? transform?.FromCentre() : transform;
    }

    public CoordinateSystem? System() => new GeoKeySystem(Name, _keys).Read();

    public double? NoData()
    {
        XElement? ofDataset = Array.Find(_items, item => (string?)item.Attribute("name") == "NODATA_VALUES");
        return MetadataText.Number(Name, "NODATA_VALUES", ofDataset?.Value.Trim().Split(' ').ElementAtOrDefault(band))
            ?? MetadataText.Number(Name, "no-data value", image.Text(GdalNoData)?.Split('\0')[0]);
    }

    private static TiffBand? InternalMask(TiffDirectory image)
    {
        bool IsMask(TiffDirectory other) =>
            ((FileType)other.Integer(TiffTag.SUBFILETYPE, 0) & (FileType.MASK | FileType.REDUCEDIMAGE)) == FileType.MASK
            && other.Columns == image.Columns
            && other.Rows == image.Rows;
        return image.Others().FirstOrDefault(IsMask) is { } mask ? new TiffBand(mask, TiffBand.MaskBudget) : null;
    }

    private double? BandNumber(string role)
    {
        bool Gives(XElement item) => (string?)item.Attribute("role") == role && ((string?)item.Attribute("sample") ?? "0") == $"{band}";
        return MetadataText.Number(Name, role, Array.Find(_items, Gives)?.Value);
    }
}
