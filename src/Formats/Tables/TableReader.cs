using ActorGeo.Formats.Geometries;

namespace ActorGeo.Formats.Tables;

/// <summary>Reads a table in any format, which it tells from the contents.</summary>
internal static class TableReader
{
    /// <param name="sidecar">The file beside a Shapefile that has an ending such as "dbf"; null if there is none.</param>
    /// <exception cref="InvalidDataException">The file is damaged, too large, or can be read in more than one way.</exception>
    public static Table Read(string name, byte[] bytes, TableOptions? options = null, Func<string, byte[]?>? sidecar = null)
    {
        options ??= new();
        return bytes switch
        {
            [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..] => WorkbookReader.Read(name, bytes, options),
            _ when GeoPackage.Is(bytes) => GeoPackage.Points(name, bytes, options),
            _ when options.Part is not null => throw new InvalidDataException(
                $"{name} has no sheets or layers. Remove that key from '{options.Key}'."
            ),
            [0x1F, 0x8B, ..] => throw new InvalidDataException($"{name} is compressed. Unpack it first."),
            _ when Shapefile.Is(name) => Shapefile.Points(name, bytes, sidecar ?? (_ => null), options),
            _ when GeoJsonFile.Is(bytes) => GeoJsonFile.Points(name, bytes, options),
            _ => CsvReader.Read(name, bytes, options),
        };
    }
}
