using System.Xml.Linq;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using static ActorGeo.Formats.Rasters.GeoTiffTags;

namespace ActorGeo.Formats.Rasters;

/// <summary>The tags that say where an image lies, and what its bands are called and measured in.</summary>
internal static class GeoTiffLabels
{
    public static TiffEntry[] Of(Grid grid, CoordinateSystem system, IReadOnlyList<string> bands, IReadOnlyList<string> units) =>
        [
            TiffEntry.Doubles(PixelScale, grid.CellWidth, grid.CellHeight, 0),
            TiffEntry.Doubles(TiePoint, 0, 0, 0, grid.Left, grid.Top, 0),
            TiffEntry.Text(GdalMetadata, Metadata(bands, units)),
            .. Keys(system),
        ];

    private static string Metadata(IReadOnlyList<string> bands, IReadOnlyList<string> units) =>
        new XElement("GDALMetadata", Items("description", bands), Items("unittype", units).Where(item => item.Value.Length > 0)).ToString(
            SaveOptions.DisableFormatting
        );

    /// <summary>GDAL escapes an item's text once more than XML needs.</summary>
    private static IEnumerable<XElement> Items(string role, IReadOnlyList<string> texts) =>
        texts.Select(
            (text, band) =>
                new XElement(
                    "Item",
                    new XAttribute("name", role.ToUpperInvariant()),
                    new XAttribute("sample", band),
                    new XAttribute("role", role),
                    new XText(text).ToString()
                )
        );

    private static TiffEntry[] Keys(CoordinateSystem system)
    {
        const ushort LambertEqualArea = 10,
            Metre = 9001;
        static ushort[] Key(GeoKey key, int value) => [(ushort)key, 0, 1, (ushort)value];
        static ushort[] Parameter(GeoKey key, ushort index) => [(ushort)key, (ushort)DoubleParameters, 1, index];
        ushort[] keys = Key(GeoKey.RasterType, GeoKeys.PixelIsArea);
        TiffEntry[] parameters = [];
        if (system.LocalCentre is { } centre)
        {
            parameters = [TiffEntry.Doubles(DoubleParameters, 0, centre.X, centre.Y)];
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
            return [];
        }

        return [TiffEntry.Shorts(KeyDirectory, [1, 1, 0, keys.Length / 4, .. keys]), .. parameters];
    }
}
