using System.Text.RegularExpressions;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO;

namespace ActorGeo.Formats.Geometries;

/// <summary>Reads well-known text: one geometry or several, each perhaps with the "SRID=n;" that PostGIS writes before it.</summary>
internal static partial class WktFile
{
    public static bool Is(byte[] bytes) => Start().IsMatch(Comment().Replace(TextStart.Of(bytes), ""));

    public static PolygonFile Polygons(InputFile file, TableOptions options) =>
        Read(file, options, (shapes, system) => new PolygonFile([.. shapes.Select(shape => shape.Polygons.ToArray())], system));

    public static FeatureSet AllFeatures(InputFile file, TableOptions options) => Read(file, options, FeatureSet.Of);

    private static T Read<T>(InputFile file, TableOptions options, Func<Shape[], CoordinateSystem?, T> build) =>
        Damage.Guard(file.Name, "WKT", () =>
        {
            string text = Comment().Replace(TextDecoder.Decode(file.Name, file.Bytes, key: options.Key), "");
            var reader = new WKTReader { FixStructure = true };
            Geometry[] features = [.. Split(Srid().Replace(text, "")).Select(reader.Read).SelectMany(Members)];
            return build([.. features.Select(ShapeOf)], System(file.Name, [text]));
        });

    public static bool Begins(string text) => Start().IsMatch(text);

    /// <summary>Reads the one geometry of a cell.</summary>
    public static Shape ShapeOf(string text) =>
        ShapeOf(new WKTReader { FixStructure = true }.Read(Split(Srid().Replace(text, "")).Single()));

    private static Geometry[] Members(Geometry geometry) =>
        geometry.OgcGeometryType == OgcGeometryType.GeometryCollection ? ((GeometryCollection)geometry).Geometries : [geometry];

    /// <summary>Without their heights, on which the library's overlays fail when only some vertices have one.</summary>
    private static Shape ShapeOf(Geometry geometry)
    {
        static IEnumerable<Site> Vertices(Geometry part) => part.Coordinates.Select(vertex => new Site(vertex.X, vertex.Y));
        var shape = new Shape { Points = [.. PointExtracter.GetPoints(geometry).SelectMany(Vertices)] };
        shape.Lines.AddRange(LineStringExtracter.GetLines(geometry).Select(Vertices));
        shape.HasEdges = shape.Lines.Count > 0;
        foreach (Polygon polygon in PolygonExtracter.GetPolygons(geometry).Cast<Polygon>())
        {
            shape.AddPolygon(polygon.Holes.Prepend(polygon.Shell).Select(Rings.Sites));
        }

        return shape;
    }

    public static CoordinateSystem? System(string name, IEnumerable<string> texts) =>
        texts.SelectMany(text => Srid().Matches(text)).Select(match => match.Groups[1].Value).Distinct().ToArray() switch
        {
            [] or ["0"] => null,
            [var code] => CoordinateSystem.Parse(code)
                ?? throw new InvalidDataException($"{name} is in the unknown system EPSG:{code}. {CoordinateSystem.Known}"),
            _ => throw new FormatException("its geometries are in several systems"),
        };

    /// <summary>The library reads one geometry and ignores the rest of the text, and it has no bound on depth.</summary>
    private static IEnumerable<string> Split(string text)
    {
        const string Padding = ",; \t\r\n";
        int start = 0;
        int depth = 0;
        for (int at = 0; at < text.Length; at++)
        {
            depth += (text[at] == '(' ? 1 : 0) - (text[at] == ')' ? 1 : 0);
            if (depth > Shape.MaxNesting)
            {
                throw new FormatException($"it is nested more than {Shape.MaxNesting} deep");
            }

            if (depth == 0 && (text[at] == ')' || text.AsSpan(0, at + 1).EndsWith("EMPTY", StringComparison.OrdinalIgnoreCase)))
            {
                yield return text.AsSpan(start, at + 1 - start).Trim(Padding).ToString();
                start = at + 1;
            }
        }

        if (text.AsSpan(start).Trim(Padding).ToString() is { Length: > 0 } rest)
        {
            yield return rest;
        }
    }

    [GeneratedRegex(
        @"^\s*(SRID=[0-9]+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION"
            + @"|CURVEPOLYGON|CIRCULARSTRING|COMPOUNDCURVE)\s*(Z|M|ZM)?\s*(\(|EMPTY)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Start();

    [GeneratedRegex("SRID=([0-9]+);", RegexOptions.IgnoreCase)]
    private static partial Regex Srid();

    [GeneratedRegex(@"#[^\r\n]*")]
    private static partial Regex Comment();
}
