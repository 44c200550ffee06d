using System.Globalization;
using System.Text.RegularExpressions;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Formats.Geometries;

/// <summary>The points or the polygons of one folder of a KML file. They are always in longitude and latitude on WGS 84.</summary>
internal static partial class KmlFile
{
    private const string Format = "KML";

    public static bool Is(byte[] bytes) => TextStart.Of(bytes) is ['<', ..] start && Root().IsMatch(start);

    public static PolygonFile Polygons(InputFile file, TableOptions options) => Damage.Guard(file.Name, Format, () =>
        {
            IEnumerable<KmlPlacemark> layer = Layer(file.Name, Read(file, options), Content.Polygons, options);
            return new PolygonFile([.. layer.Select(placemark => placemark.Shape.Polygons.ToArray())], CoordinateSystem.LonLat);
        });

    public static FeatureSet AllFeatures(InputFile file, TableOptions options) => Damage.Guard(file.Name, Format, () =>
        {
            IEnumerable<KmlPlacemark> layer = Layer(file.Name, Read(file, options), Content.Features, options);
            return FeatureSet.Of(layer.Select(placemark => placemark.Shape), CoordinateSystem.LonLat);
        });

    public static Table Points(InputFile file, TableOptions options) => Damage.Guard(file.Name, Format, () =>
        {
            KmlDocument document = Read(file, options);
            KmlPlacemark[] layer = Layer(file.Name, document, options.OfPolygons ? Content.Polygons : Content.Table, options);

            // A folder often holds a site's outline beside its points.
            KmlPlacemark[] points = options.OfPolygons
                ? layer
                : [.. layer.Where(placemark => placemark.Shape is { HasEdges: false } or { Points.Count: > 0 })];
            if (!options.OfPolygons && layer.Count(placemark => placemark.Shape.HasEdges) is > 0 and int others)
            {
                options.Warn(
                    $"{file.Name} has lines or polygons among its points, in {others:N0} of its placemarks. Only the points were read."
                );
            }

            var columns = new OrderedDictionary<string, string>();
            void CopyValues(Cells cells)
            {
                foreach ((string column, string text) in columns)
                {
                    if (document.NumericFields.Contains(column) && double.TryParse(text, NumberStyles.Float, null, out double number))
                    {
                        cells.Add(number);
                    }
                    else
                    {
                        cells.Add(text);
                    }
                }
            }

            long bytes = file.Length + file.Sidecars.Sum(linked => linked.Length);
            var table = new PointTable(file.Name, (int)Math.Min(bytes, int.MaxValue));
            foreach (KmlPlacemark placemark in points)
            {
                for (int column = 0; column < columns.Count; column++)
                {
                    columns.SetAt(column, "");
                }

                placemark.Values.ForEach(value => columns[value.Key] = value.Value);
                table.Add(new Shape { Points = options.OfPolygons ? [] : placemark.Shape.Points }, CopyValues);
            }

            return table.Build(columns.Keys, () => CoordinateSystem.LonLat, options);
        });

    private static KmlDocument Read(InputFile file, TableOptions options)
    {
        var document = new KmlDocument(file, options.Encoding, options.Key);
        document.Read();
        if (options.Part is null && document.OutsideLinks is [var target, ..])
        {
            throw new InvalidDataException(
                $"{file.Name} links to '{string.Concat(target.Take(200))}', which is not read. "
                    + $"Save the linked places in the file itself, or name one of its own folders as '{options.Key}.layer'."
            );
        }

        NameUniquely(document.Folders);
        return document;
    }

    /// <summary>A folder without a name is numbered, as is one whose name an earlier folder has.</summary>
    private static void NameUniquely(List<KmlFolder> folders)
    {
        var seen = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach ((int index, KmlFolder folder) in folders.Index())
        {
            string name = folder.Name.Length > 0 ? folder.Name : $"Layer{index}";
            seen[name] = seen.GetValueOrDefault(name) + 1;
            folder.Name = seen[name] == 1 ? name : $"{name} (#{seen[name]})";
        }
    }

    /// <summary>The placemarks of the folder that the job names, or of the only one that holds the content.</summary>
    private static KmlPlacemark[] Layer(string name, KmlDocument document, Content content, TableOptions options)
    {
        IEnumerable<KmlPlacemark> wanted = document.Placemarks.Where(placemark => placemark.Shape.Holds(content));
        HashSet<KmlFolder> suitable = [.. wanted.Select(placemark => placemark.Folder)];

        // A folder that only groups others stands for them all.
        KmlFolder? group = document.Folders.Find(folder => folder.Name.Equals(options.Part, StringComparison.OrdinalIgnoreCase));
        if (group is not null && !suitable.Contains(group) && suitable.Any(folder => IsWithin(folder, group)))
        {
            return [.. document.Placemarks.Where(placemark => suitable.Contains(placemark.Folder) && IsWithin(placemark.Folder, group))];
        }

        string[] names = [.. document.Folders.Where(suitable.Contains).Select(folder => folder.Name)];
        string chosen = Layers.Choose(name, content, names, others: "", options);
        return [.. document.Placemarks.Where(placemark => placemark.Folder.Name == chosen)];
    }

    private static bool IsWithin(KmlFolder? folder, KmlFolder group) =>
        folder is not null && (folder == group || IsWithin(folder.Parent, group));

    [GeneratedRegex(@"<(\w+:)?(kml|Document|Folder|Placemark)[\s>]")]
    private static partial Regex Root();
}
