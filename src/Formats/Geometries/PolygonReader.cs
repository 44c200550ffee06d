using ActorGeo.Formats.Columnar;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <param name="Features">The polygons of each record, in the file's order. One that is no area has none.</param>
/// <param name="System">Null when the file does not say.</param>
internal sealed record PolygonFile(IReadOnlyList<Polygon[]> Features, CoordinateSystem? System)
{
    public IReadOnlyList<Polygon> Polygons { get; } = [.. Features.SelectMany(feature => feature)];
}

/// <summary>Reads the polygons of a GeoJSON file, a Shapefile, a GeoPackage, GeoParquet, KML or WKT. Open rings are closed.</summary>
internal static class PolygonReader
{
    /// <summary>Whether a file is in one of these formats.</summary>
    public static bool Reads(InputFile file) => ReaderOf(file) is not null;

    /// <exception cref="InvalidDataException">The file is damaged, or holds no polygon.</exception>
    public static PolygonFile Read(InputFile file, TableOptions options)
    {
        Func<InputFile, TableOptions, PolygonFile> read =
            ReaderOf(file)
            ?? throw new InvalidDataException($"{file.Name} is not GeoJSON, a Shapefile, a GeoPackage, KML or WKT. Save it as one.");
        if (options.Part is not null && !GeoPackage.Is(file.Bytes) && !KmlFile.Is(file.Bytes))
        {
            options.Warn($"{file.Name} has no layers, so all of its polygons were read. Remove '{options.Key}.layer'.");
        }

        return read(file, options) is { Polygons.Count: > 0 } polygons
            ? polygons
            : throw new InvalidDataException($"{file.Name} holds no polygon. Give polygons, not points or lines.");
    }

    /// <summary>
    /// A row for each of <see cref="PolygonFile.Features"/>, whose first two columns are empty; null for well-known text.
    /// </summary>
    public static Table? Attributes(InputFile file, TableOptions options)
    {
        // The polygons have been read, and their warnings given.
        TableOptions own = options with { OfPolygons = true, Warn = _ => { } };
        return file switch
        {
            _ when GeoPackage.Is(file.Bytes) => GeoPackage.Points(file, own),
            _ when Shapefile.Is(file.Name) => Shapefile.Points(file, own),
            _ when GeoJsonFile.Is(file.Bytes) => GeoJsonFile.Points(file, own),
            _ when KmlFile.Is(file.Bytes) => KmlFile.Points(file, own),
            _ when ParquetFile.Is(file.Bytes) => ParquetFile.Read(file, own),
            _ when !WktFile.Is(file.Bytes) => WktColumn.Attributes(file, own),
            _ => null,
        };
    }

    private static Func<InputFile, TableOptions, PolygonFile>? ReaderOf(InputFile file) =>
        file switch
        {
            _ when GeoPackage.Is(file.Bytes) => GeoPackage.Polygons,
            _ when Shapefile.Is(file.Name) => Shapefile.Polygons,
            _ when GeoJsonFile.Is(file.Bytes) => GeoJsonFile.Polygons,
            _ when KmlFile.Is(file.Bytes) => KmlFile.Polygons,
            _ when WktFile.Is(file.Bytes) => WktFile.Polygons,
            _ when ParquetFile.HasGeometry(file) => ParquetFile.Polygons,
            _ when WktColumn.HasPolygons(file.Bytes) => WktColumn.Polygons,
            _ => null,
        };
}
