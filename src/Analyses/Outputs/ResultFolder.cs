using System.Text.RegularExpressions;
using System.Xml.Linq;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Outputs;

/// <summary>Where a job writes its results. It notes each file's name.</summary>
internal sealed partial class ResultFolder(string root)
{
    private readonly SortedSet<string> _files = new(StringComparer.Ordinal);

    public IReadOnlyCollection<string> Files => _files;

    /// <summary>The path at which to write a result.</summary>
    public string Claim(string name)
    {
        _files.Add(name);
        string path = Path.Combine(root, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    /// <summary>The SHA-256 of each file, by which a later run knows that nobody has changed it.</summary>
    public Dictionary<string, string> Hashes() =>
        _files.ToDictionary(name => name, name => FileHash.Of(Path.Combine(root, name)) ?? throw new IOException($"{name} cannot be read."));

    public CsvWriter Csv(string name, params IEnumerable<string> headers) => new(Claim(name), headers);

    /// <summary>A system that has no code goes into the side file in which GDAL and QGIS look for one.</summary>
    public GeoTiffWriter GeoTiff(string name, Grid grid, CoordinateSystem system, IReadOnlyList<string> bands)
    {
        if (system is { Epsg: null, LocalCentre: null, Wkt: { } wkt })
        {
            File.WriteAllText(
                Claim($"{name}.aux.xml"),
                new XElement("PAMDataset", new XElement("SRS", Display.Text(wkt))).ToString(SaveOptions.DisableFormatting)
            );
        }

        return new(Claim(name), grid, system, bands);
    }

    /// <summary>Writes report.html, and each of its figures as a file named after its title.</summary>
    public void Write(Report report, IReadOnlyList<string> warnings)
    {
        File.WriteAllText(Claim("report.html"), report.Html(warnings));
        foreach (Figure figure in report.Figures)
        {
            string stem = Unsafe().Replace(figure.Title.ToLowerInvariant(), "-").Trim('-');
            stem = "figures/" + stem[..Math.Min(stem.Length, 80)];
            string name = Enumerable
                .Range(1, int.MaxValue)
                .Select(copy => copy == 1 ? $"{stem}.svg" : $"{stem}-{copy}.svg")
                .First(n => !_files.Contains(n));
            File.WriteAllText(Claim(name), figure.Svg);
        }
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex Unsafe();
}
