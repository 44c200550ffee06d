using System.Text;

namespace ActorGeo.Formats.Rasters;

/// <summary>The world file beside a raster: six numbers, the last two of which are the first cell's centre.</summary>
internal sealed class WorldFile(InputFile raster) : IRasterMetadata
{
    public GeoTransform? Transform()
    {
        // GDAL would take MapInfo's control points first. A .tab of the same name may also be a table, which says nothing here.
        InputFile? tab = raster.WithEnding("tab");
        if (tab is not null && Encoding.Latin1.GetString(tab.Bytes).Contains("\"RASTER\"", StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidDataException(
                $"{tab.Name} places {raster.Name}, and MapInfo's .tab is not read. Convert the raster with: gdalwarp in.tif out.tif"
            );
        }

        string ending = Path.GetExtension(raster.Name).TrimStart('.');
        string[] endings = ending.Length >= 2 ? [$"{ending[0]}{ending[^1]}w", $"{ending}w", "wld"] : ["wld"];
        if (endings.Select(raster.WithEnding).FirstOrDefault(found => found is not null) is not { } file)
        {
            return null;
        }

        string[] words = TextDecoder.Decode(file.Name, file.Bytes).Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
        double[] v = [.. words.Take(6).Select(word => MetadataText.Number(word) ?? double.NaN)];
        return v.Length == 6 && new GeoTransform(v[4], v[0], v[2], v[5], v[1], v[3]) is { IsRegular: true } transform
            ? transform.FromCentre()
            : throw new InvalidDataException($"{file.Name} is not a world file, which has a number on each of six lines. Export it again.");
    }
}
