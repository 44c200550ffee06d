using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>The tags of OGC GeoTIFF 1.1, and GDAL's two tags, as LibTiff needs them declared.</summary>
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

    private static readonly TiffFieldInfo[] Fields =
    [
        Counted(PixelScale, TiffType.DOUBLE),
        Counted(TiePoint, TiffType.DOUBLE),
        Counted(Transformation, TiffType.DOUBLE),
        Counted(KeyDirectory, TiffType.SHORT),
        Counted(DoubleParameters, TiffType.DOUBLE),
        new(
            GdalMetadata,
            TiffFieldInfo.Variable,
            TiffFieldInfo.Variable,
            TiffType.ASCII,
            FieldBit.Custom,
            true,
            false,
            nameof(GdalMetadata)
        ),
        new(GdalNoData, TiffFieldInfo.Variable, TiffFieldInfo.Variable, TiffType.ASCII, FieldBit.Custom, true, false, nameof(GdalNoData)),
    ];

    static GeoTiffTags()
    {
        Tiff.SetErrorHandler(new Silence());
        Tiff.SetTagExtender(tiff => tiff.MergeFieldInfo(Fields, Fields.Length));
    }

    /// <summary>Null when the stream is not a TIFF.</summary>
    public static Tiff? Open(Stream stream, string mode) => Tiff.ClientOpen("raster", mode, stream, new TiffStream());

    private static TiffFieldInfo Counted(TiffTag tag, TiffType type) =>
        new(tag, TiffFieldInfo.Variable2, TiffFieldInfo.Variable2, type, FieldBit.Custom, true, true, $"Tag{(int)tag}");

    /// <summary>LibTiff would print to the console. Its failures also show in its return values, which are checked.</summary>
    private sealed class Silence : TiffErrorHandler
    {
        public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) { }

        public override void WarningHandler(Tiff tif, string method, string format, params object[] args) { }
    }
}
