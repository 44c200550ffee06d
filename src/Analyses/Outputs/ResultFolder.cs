using System.Text;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Outputs;

/// <summary>Where a job writes its results. It notes each file's name.</summary>
/// <param name="claimed">Hears each name.</param>
internal sealed partial class ResultFolder(string root, IJobStorage storage, Action<string>? claimed = null)
{
    /// <summary>Hashing so much takes about as long as sending a unit.</summary>
    private const int SmallBytes = 4 << 20;

    private readonly SortedSet<string> _files = new(StringComparer.Ordinal);

    /// <summary>The results that are lists of blobs, and not in the folder.</summary>
    private readonly OrderedDictionary<string, BlobRange[]> _parts = [];

    public IReadOnlyCollection<string> Files => _files;

    /// <summary>Complete once <see cref="Checksums"/> has run.</summary>
    public List<AssembledFile> Assembled { get; } = [];

    /// <summary>That of the report, once it is written.</summary>
    public string? Headline { get; set; }

    public IJobStorage Storage => storage;

    /// <summary>The tables whose rows are places.</summary>
    public List<VectorLayer> Layers { get; } = [];

    /// <summary>The rasters that maps have made.</summary>
    public List<RasterLayer> Rasters { get; } = [];

    /// <summary>Whether the units of a map also outline its classes, and leave them in <see cref="Patches"/>.</summary>
    public bool OutlinesClasses { get; set; }

    public List<ClassPatches> Patches { get; } = [];

    /// <summary>A finished result as blobs, for a node to read. One in the folder is stored first.</summary>
    public BlobRange[] Parts(string name) => _parts.GetValueOrDefault(name) ?? [storage.Put(File.ReadAllBytes(Path.Combine(root, name)))];

    /// <summary>Notes that a table's columns x and y are places, which are best coloured by another column.</summary>
    public void Locate(string table, CoordinateSystem system, string colouredBy) =>
        Layers.Add(new(Path.GetFileNameWithoutExtension(table), system.Code, new FieldStyle(colouredBy)));

    /// <summary>The path at which to write a result.</summary>
    public string Claim(string name)
    {
        _files.Add(name);
        claimed?.Invoke(name);
        string path = Path.Combine(root, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    /// <summary>A folder inside this one, for results that the coordinator writes itself.</summary>
    public ResultFolder Within(string folder) => new(Path.Combine(root, folder), storage, name => _files.Add($"{folder}/{name}"));

    /// <summary>Copies the files of a folder inside this one, but for those whose names this one has.</summary>
    public void CopyUp(ResultFolder inner)
    {
        Layers.AddRange(inner.Layers.Where(layer => !_files.Contains($"{layer.Name}.csv")));
        foreach (string name in inner.Files.Except(_files).ToArray())
        {
            File.Copy(inner.Claim(name), Claim(name), overwrite: true);
        }
    }

    /// <summary>Makes a result of blobs that units have stored, between a header and a tail.</summary>
    public void Assemble(string name, byte[] header, IEnumerable<BlobRange> parts, byte[] tail)
    {
        _files.Add(name);
        _parts[name] =
        [
            .. header.Length > 0 ? [storage.Put(header)] : Array.Empty<BlobRange>(),
            .. parts.Where(part => part.Length > 0),
            .. tail.Length > 0 ? [storage.Put(tail)] : Array.Empty<BlobRange>(),
        ];
    }

    /// <summary>The stage in which nodes hash the assembled results; none if there are none.</summary>
    public IEnumerable<Stage> Checksums()
    {
        // A large file has a unit of its own, and the small ones share one.
        string[][] names =
        [
            .. _parts
                .GroupBy(file => file.Value.Sum(part => (long)part.Length) > SmallBytes ? file.Key : "", file => file.Key)
                .Select(group => group.ToArray()),
        ];
        if (names.Length > 0)
        {
            yield return new Stage
            {
                Title = "Checksums",
                Worker = WorkerKind.Tile,
                Kernel = ChecksumKernel.Name,

                // The stage's input must determine its units'.
                Input = Encoding.ASCII.GetBytes(ContentAddress.Of(Packing.Pack(_parts.Values.ToArray()))),
                Units = names.Length,
                UnitInput = unit => Packing.Pack(Array.ConvertAll(names[unit], name => _parts[name])),
                Fold = (unit, outputs) =>
                    Assembled.AddRange(
                        names[unit].Zip(Packing.Unpack<string[]>(outputs[0]), (name, hash) => new AssembledFile(name, _parts[name], hash))
                    ),
            };
        }
    }

    /// <summary>The SHA-256 of each file, by which a later run knows that nobody has changed it.</summary>
    public Dictionary<string, string> Hashes() =>
        _files.ToDictionary(
            name => name,
            name =>
                Assembled.Find(file => file.Name == name)?.Sha256
                ?? FileHash.Of(Path.Combine(root, name))
                ?? throw new IOException($"{name} cannot be read.")
        );

    public CsvWriter Csv(string name, params IEnumerable<string> headers) => new(Claim(name), headers);

    public void WriteScores(IEnumerable<(string Response, string Name, double Value)> scores)
    {
        using CsvWriter csv = Csv("scores.csv", "response", "name", "value");
        foreach ((string response, string name, double value) in scores)
        {
            csv.Write(response, name, value);
        }
    }

    public GeoTiffWriter GeoTiff(string name, Grid grid, CoordinateSystem system, IReadOnlyList<string> bands, string unit)
    {
        WriteSystemOf(name, system);
        return new(Claim(name), grid, system, bands) { Units = [.. bands.Select(_ => unit)] };
    }

    /// <summary>A raster's system that has no code goes into the side file in which GDAL and QGIS look for one.</summary>
    public void WriteSystemOf(string name, CoordinateSystem system)
    {
        if (system is { Epsg: null, LocalCentre: null, Wkt: { } wkt })
        {
            File.WriteAllText(
                Claim($"{name}.aux.xml"),
                new XElement("PAMDataset", new XElement("SRS", Display.Text(wkt))).ToString(SaveOptions.DisableFormatting)
            );
        }
    }

    /// <summary>A user's text as the name of a file: small letters, digits and hyphens.</summary>
    public static string SafeName(string text)
    {
        string name = Unsafe().Replace(text.ToLowerInvariant(), "-").Trim('-');
        return name[..Math.Min(name.Length, 80)];
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex Unsafe();
}
