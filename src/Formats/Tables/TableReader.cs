using ActorGeo.Formats.Columnar;
using ActorGeo.Formats.Geometries;

namespace ActorGeo.Formats.Tables;

/// <summary>Reads a table in any format, which it tells from the contents.</summary>
internal static class TableReader
{
    /// <summary>Reads a file that has no sidecars.</summary>
    /// <exception cref="InvalidDataException">The file is damaged, too large, or can be read in more than one way.</exception>
    public static Table Read(string name, byte[] bytes, TableOptions? options = null) => Read(new InputFile(name, bytes), options ?? new());

    /// <exception cref="InvalidDataException">The file is damaged, too large, or can be read in more than one way.</exception>
    public static Table Read(InputFile file, TableOptions options) =>
        file switch
        {
            _ when IsWorkbook(file.Bytes) => WorkbookReader.Read(file.Name, file.Bytes, options),
            _ when GeoPackage.Is(file.Bytes) => GeoPackage.Points(file, options),
            _ when KmlFile.Is(file.Bytes) => KmlFile.Points(file, options),
            _ when options.Part is not null => throw new InvalidDataException(
                $"{file.Name} has no sheets or layers. Remove that key from '{options.Key}'."
            ),
            _ when ParquetFile.Is(file.Bytes) => ParquetFile.Read(file, options),
            _ when Shapefile.Is(file.Name) => Shapefile.Points(file, options),
            _ when GeoJsonFile.Is(file.Bytes) => GeoJsonFile.Points(file, options),
            _ => CsvReader.Read(file.Name, file.Bytes, options),
        };

    /// <summary>Whether a file is an xls, or a zip: archives are opened earlier, so one that gets here is an office document.</summary>
    public static bool IsWorkbook(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];
}
