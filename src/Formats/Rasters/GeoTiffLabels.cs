using System.Text;
using System.Xml.Linq;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using BitMiracle.LibTiff.Classic;
using static ActorGeo.Formats.Rasters.GeoTiffTags;

namespace ActorGeo.Formats.Rasters;

/// <summary>The tags that say where an image lies, and what its bands are called.</summary>
internal static class GeoTiffLabels
{
    public static void Write(Tiff tiff, Grid grid, CoordinateSystem system, IReadOnlyList<string> bands)
    {
        tiff.SetField(PixelScale, 3, new[] { grid.CellWidth, grid.CellHeight, 0 });
        tiff.SetField(TiePoint, 6, new[] { 0, 0, 0, grid.Left, grid.Top, 0 });
        tiff.SetField(GdalMetadata, Descriptions(bands));
        WriteSystem(tiff, system);
    }

    /// <summary>GDAL escapes an item's text once more than XML needs. The tag itself is ASCII.</summary>
    private static string Descriptions(IReadOnlyList<string> bands)
    {
        string xml = new XElement(
            "GDALMetadata",
            bands.Select(
                (band, index) =>
                    new XElement(
                        "Item",
                        new XAttribute("name", "DESCRIPTION"),
                        new XAttribute("sample", index),
                        new XAttribute("role", "description"),
                        new XText(band).ToString()
                    )
            )
        ).ToString(SaveOptions.DisableFormatting);
        return Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(xml));
    }

    private static void WriteSystem(Tiff tiff, CoordinateSystem system)
    {
        const ushort LambertEqualArea = 10,
            Metre = 9001;
        static ushort[] Key(GeoKey key, int value) => [(ushort)key, 0, 1, (ushort)value];
        static ushort[] Parameter(GeoKey key, ushort index) => [(ushort)key, (ushort)DoubleParameters, 1, index];
        ushort[] keys = Key(GeoKey.RasterType, GeoKeys.PixelIsArea);
        if (system.LocalCentre is { } centre)
        {
            tiff.SetField(DoubleParameters, 3, new[] { 0, centre.X, centre.Y });
            keys =
            [
                .. Key(GeoKey.ModelType, GeoKeys.ProjectedModel),
                .. keys,
                .. Key(GeoKey.GeographicSystem, 4326),
                .. Key(GeoKey.ProjectedSystem, GeoKeys.UserDefined),
                .. Key(GeoKey.Projection, GeoKeys.UserDefined),
                .. Key(GeoKey.Method, LambertEqualArea),
                .. Key(GeoKey.LinearUnit, Metre),
                .. Parameter(GeoKey.FalseEasting, 0),
                .. Parameter(GeoKey.FalseNorthing, 0),
                .. Parameter(GeoKey.CentreLongitude, 1),
                .. Parameter(GeoKey.CentreLatitude, 2),
            ];
        }
        else if (system.Epsg is int code)
        {
            keys =
            [
                .. Key(GeoKey.ModelType, system.IsGeographic ? GeoKeys.GeographicModel : GeoKeys.ProjectedModel),
                .. keys,
                .. Key(system.IsGeographic ? GeoKey.GeographicSystem : GeoKey.ProjectedSystem, code),
            ];
        }
        else
        {
            return;
        }

        ushort[] directory = [1, 1, 0, (ushort)(keys.Length / 4), .. keys];
        tiff.SetField(KeyDirectory, directory.Length, directory);
    }
}
