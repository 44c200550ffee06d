using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>The tags of OGC GeoTIFF 1.1, and GDAL's two tags.</summary>
internal static class GeoTiffTags
{
    public const TiffTag PixelScale = (TiffTag)33550,
        TiePoint = (TiffTag)33922,
        Transformation = (TiffTag)34264;
    public const TiffTag KeyDirectory = (TiffTag)34735,
        DoubleParameters = (TiffTag)34736,
        AsciiParameters = (TiffTag)34737;
    public const TiffTag GdalMetadata = (TiffTag)42112,
        GdalNoData = (TiffTag)42113;
}
