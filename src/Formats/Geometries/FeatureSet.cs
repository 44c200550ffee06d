using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;

namespace ActorGeo.Formats.Geometries;

/// <summary>All the points, lines and polygons of a vector file's layer, without their attributes.</summary>
/// <param name="Paths">The lines, the polygons' rings, and each point as a path of one vertex.</param>
/// <param name="System">Null when the file does not say.</param>
internal sealed record FeatureSet(IReadOnlyList<Site[]> Paths, IReadOnlyList<Polygon> Polygons, CoordinateSystem? System)
{
    /// <exception cref="InvalidDataException">The file is damaged, or holds no geometry.</exception>
    public static FeatureSet Read(InputFile file, TableOptions options)
    {
        bool hasLayers = GeoPackage.Is(file.Bytes) || KmlFile.Is(file.Bytes);
        FeatureSet features = file switch
        {
            _ when options.Part is not null && !hasLayers => throw new InvalidDataException(
                $"{file.Name} has no layers. Remove '{options.Key}.layer'."
            ),
            _ when GeoPackage.Is(file.Bytes) => GeoPackage.AllFeatures(file, options),
            _ when Shapefile.Is(file.Name) => Shapefile.AllFeatures(file, options),
            _ when GeoJsonFile.Is(file.Bytes) => GeoJsonFile.AllFeatures(file, options),
            _ when KmlFile.Is(file.Bytes) => KmlFile.AllFeatures(file, options),
            _ when WktFile.Is(file.Bytes) => WktFile.AllFeatures(file, options),
            _ => throw new InvalidDataException($"{file.Name} is not GeoJSON, a Shapefile, a GeoPackage, KML or WKT. Save it as one."),
        };
        return features.Paths.Count > 0
            ? features
            : throw new InvalidDataException($"{file.Name} holds no point, line or polygon. Check that it is the right file.");
    }

    /// <exception cref="FormatException">There are too many vertices, or one is out of range.</exception>
    public static FeatureSet Of(IEnumerable<Shape> shapes, CoordinateSystem? system)
    {
        List<Site[]> paths = [];
        List<Polygon> polygons = [];
        long vertices = 0;
        foreach (Shape shape in shapes)
        {
            Site[][] own =
            [
                .. shape.Points.Select(Site[] (point) => [point]),
                .. shape.Lines.Select(line => line.ToArray()).Where(line => line.Length > 0),
                .. shape.Polygons.SelectMany(polygon => polygon.Holes.Prepend(polygon.Shell)).Select(Rings.Sites),
            ];
            vertices += own.Sum(path => path.Length);
            if (vertices > Shape.MaxVertices)
            {
                throw new FormatException($"it has more than {Shape.MaxVertices:N0} vertices");
            }

            if (!own.All(path => path.All(Densification.IsInRange)))
            {
                throw new FormatException("a coordinate is out of range");
            }

            paths.AddRange(own);
            polygons.AddRange(shape.Polygons);
        }

        return new(paths, polygons, system);
    }

    /// <summary>The straight pieces of the paths as they lie in another system. A piece that has no image there is left out.</summary>
    public IEnumerable<Segment> Segments(CoordinateSystem source, CoordinateSystem target)
    {
        bool isSame = source.Wkt == target.Wkt || source.IsPlanar || target.IsPlanar;
        Func<Site, Site> convert = source.To(target);
        foreach (Site[] path in Paths)
        {
            IReadOnlyList<Site> image = isSame ? path : Densification.Convert(Unwrapped(path, source), convert);
            for (int end = image.Count == 1 ? 0 : 1; end < image.Count; end++)
            {
                Site start = image[Math.Max(0, end - 1)];
                if (Densification.IsInRange(start) && Densification.IsInRange(image[end]))
                {
                    yield return new(start, image[end]);
                }
            }
        }
    }

    /// <summary>An edge from 179° to −179° goes the short way round.</summary>
    private static Site[] Unwrapped(Site[] path, CoordinateSystem system)
    {
        if (!system.IsGeographic)
        {
            return path;
        }

        double turn = 360 / system.Definition!.Unit;
        Site[] unwrapped = [.. path];
        for (int i = 1; i < path.Length; i++)
        {
            double turns = Math.Round((path[i].X - unwrapped[i - 1].X) / turn);
            unwrapped[i] = path[i] with { X = path[i].X - turns * turn };
        }

        return unwrapped;
    }
}
