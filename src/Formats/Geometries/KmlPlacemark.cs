using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Geometries;

/// <summary>
/// A feature of KML: its geometry, and its name, times and extended data. Its description is a web page, and is not read.
/// </summary>
internal sealed partial class KmlPlacemark
{
    private readonly int _number;

    /// <param name="number">From 1, for messages.</param>
    public KmlPlacemark(XElement placemark, KmlFolder folder, int number)
    {
        _number = number;
        Folder = folder;
        foreach (XElement part in placemark.Elements())
        {
            switch (part.Name.LocalName)
            {
                case "name":
                    Values.Add(new("name", part.Value));
                    break;
                case "TimeStamp":
                    Values.Add(new("timestamp", part.Value));
                    break;
                case "TimeSpan":
                    Values.AddRange(part.Elements().Select(end => KeyValuePair.Create(end.Name.LocalName, end.Value)));
                    break;
                case "ExtendedData":
                    AddData(part);
                    break;
                default:
                    AddGeometry(part);
                    break;
            }
        }
    }

    public KmlFolder Folder { get; }

    public Shape Shape { get; } = new();

    /// <summary>By the name of their column.</summary>
    public List<KeyValuePair<string, string>> Values { get; } = [];

    private static IEnumerable<XElement> Named(IEnumerable<XElement> elements, string name) =>
        elements.Where(element => element.Name.LocalName == name);

    [GeneratedRegex(@"\s*,\s*", RegexOptions.NonBacktracking)]
    private static partial Regex SpacedComma();

    private void AddData(XElement extended)
    {
        foreach (XElement data in extended.Descendants().Where(data => data.Name.LocalName is "Data" or "SimpleData"))
        {
            XElement? value = data.Name.LocalName == "Data" ? Named(data.Elements(), "value").FirstOrDefault() : data;
            Values.Add(new(data.Attribute("name")?.Value.Trim() ?? "", value?.Value ?? ""));
        }
    }

    private void AddGeometry(XElement geometry)
    {
        IEnumerable<Site[]> Boundaries(string side) =>
            Named(Named(geometry.Elements(), side).Descendants(), "coordinates").Select(Coordinates);
        switch (geometry.Name.LocalName)
        {
            case "Point":
                Shape.Points.AddRange(Named(geometry.Elements(), "coordinates").SelectMany(Coordinates));
                break;
            case "Polygon":
                Site[][] outer = [.. Boundaries("outerBoundaryIs").DefaultIfEmpty([])];
                Shape.AddPolygon(
                    outer.Length == 1
                        ? outer.Concat(Boundaries("innerBoundaryIs"))
                        : throw new FormatException($"a polygon of placemark {_number} has several outer boundaries")
                );
                break;
            case "MultiGeometry" or "MultiPoint" or "MultiPolygon" or "MultiLineString" or "MultiTrack":
                foreach (XElement part in geometry.Elements())
                {
                    AddGeometry(part);
                }

                break;
            case "LineString" or "LinearRing":
                Shape.AddLine(Named(geometry.Elements(), "coordinates").SelectMany(Coordinates));
                break;
            case "Track":
                Shape.AddLine(Named(geometry.Elements(), "coord").Select(fix => Position(fix.Value.Trim().Replace(' ', ','))));
                break;
            case "Model":
                Shape.HasEdges = true;
                break;
        }
    }

    /// <summary>Blanks part the places, and commas their numbers. Google Earth allows blanks beside the commas too.</summary>
    private Site[] Coordinates(XElement list) =>
        [.. SpacedComma().Replace(list.Value, ",").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(Position)];

    private Site Position(string tuple) =>
        tuple.TrimEnd(',').Split(',') is { Length: 2 or 3 } numbers
        && double.TryParse(numbers[0], CultureInfo.InvariantCulture, out double longitude)
        && double.TryParse(numbers[1], CultureInfo.InvariantCulture, out double latitude)
            ? new(longitude, latitude)
            : throw new FormatException($"placemark {_number} has '{string.Concat(tuple.Take(60))}' where longitude,latitude belongs");
}
