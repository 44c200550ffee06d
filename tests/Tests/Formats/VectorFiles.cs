using System.IO.Compression;
using System.Text;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;
using nietras.SeparatedValues;

namespace ActorGeo.Tests.Formats;

/// <summary>Reads files in a scratch folder by a job's whole path, from packing to parsing, and asks GDAL for its reading.</summary>
public abstract class VectorFiles : IDisposable
{
    private JobInputs _inputs;

    private protected Scratch Files { get; } = new();

    /// <summary>Of the last file that was read.</summary>
    private protected string Warnings => string.Join('\n', _inputs.Warnings);

    public static byte[] Zipped(Dictionary<string, byte[]> members)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] content) in members)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }

    public static byte[] Gzipped(byte[] content)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, CompressionLevel.Optimal))
        {
            gzip.Write(content);
        }

        return bytes.ToArray();
    }

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private protected static double Area(Region region) =>
        region.Rings.Sum(ring => -NetTopologySuite.Algorithm.Area.OfRingSigned([.. ring.Select(site => new Coordinate(site.X, site.Y))]));

    private protected static string[] Column(Table table, string name) =>
        [.. Enumerable.Range(0, table.RowCount).Select(row => table.Text(row, table.Find(name).Value) ?? "")];

    private protected static void AssertRefused(string message, Func<object> read)
    {
        Exception fault = Record.Exception(read);
        Assert.True(fault is InvalidDataException or InputException, $"It was not refused: {fault}");
        Assert.Contains(message, fault.Message);
    }

    private protected byte[] Bytes(string name) => File.ReadAllBytes(Files[name]);

    private protected void Write(string name, byte[] bytes) => File.WriteAllBytes(Files[name], bytes);

    private protected JobInputs Inputs(string file) =>
        _inputs = new JobInputs(JobPacker.Pack(Files["test.yaml"], $"kind: explore\ndata: '{file}'"));

    private protected Table Points(string file, string layer = null) =>
        Inputs(file).ReadTable("data", new(file), new TargetsSpec { Layer = layer });

    private protected PolygonFile Polygons(string file, string layer = null)
    {
        InputFile opened = Inputs(file).Open(new(file), Content.Polygons, "block", layer);
        return PolygonReader.Read(opened, _inputs.Options("block", opened));
    }

    /// <summary>By default, in plain planar numbers.</summary>
    private protected Region Window(string file, CoordinateSystem data = null, CoordinateSystem working = null, string layer = null) =>
        new WindowSource(Inputs(file), new() { File = new(file), Layer = layer }).ToRegion(
            data ?? CoordinateSystem.Planar,
            working ?? data ?? CoordinateSystem.Planar,
            []
        );

    /// <summary>Has GDAL save a CSV whose column WKT holds the geometries.</summary>
    private protected void Save(string file, string csv, string options = "") =>
        Child.Run(
            Child.Require("ogr2ogr"),
            [
                Files[file],
                Files.Write("source.csv", csv),
                .. $"-oo AUTODETECT_TYPE=YES -oo KEEP_GEOM_COLUMNS=NO {options}".Split(' ', StringSplitOptions.RemoveEmptyEntries),
            ]
        );

    /// <summary>The features as GDAL reads them, with their arcs made straight.</summary>
    private protected List<(Geometry Shape, Dictionary<string, string> Values)> ByGdal(string file)
    {
        string[] options = "-f CSV -lco GEOMETRY=AS_WKT -nlt CONVERT_TO_LINEAR -dim XY /vsistdout/".Split(' ');
        using SepReader reader = Sep.New(',')
            .Reader(o => o with { Unescape = true, DisableColCountCheck = true })
            .FromText(Child.Run(Child.Require("ogr2ogr"), [.. options, Files[file]]));
        var features = new List<(Geometry, Dictionary<string, string>)>();
        foreach (SepReader.Row row in reader)
        {
            string[] cells = row[..row.ColCount].ToStringsArray();
            Geometry shape = new WKTReader().Read(cells[0].Length > 0 ? cells[0] : "POINT EMPTY");
            features.Add((shape, reader.Header.ColNames.Zip(cells).ToDictionary(StringComparer.OrdinalIgnoreCase)));
        }

        return features;
    }

    private protected static Site[] Sites(Table table) =>
        [.. Enumerable.Range(0, table.RowCount).Select(row => new Site(table.Number(row, 0), table.Number(row, 1)))];
}
