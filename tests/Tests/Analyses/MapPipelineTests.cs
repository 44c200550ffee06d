using System.Text.Json;
using ActorGeo.Analyses;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Analyses;

/// <summary>However a map is cut into units, each cell gets the value that a point at its centre gets.</summary>
public class MapPipelineTests : GeostatisticsJobs
{
    /// <summary>Three blocks by three, too many cells to be counted at once, and with overviews.</summary>
    private static readonly Grid Cells = new(430_000, 3_930_000, 200, 200, 600, 550);

    private static readonly int[] Probes = [0, 255, 256, 599, 255 * 600 + 255, 256 * 600 + 256, 300 * 600 + 513, 549 * 600 + 599];

    [Theory]
    [InlineData("krige", Given, "Kriging")]
    [InlineData("bayes", "mcmc: {chains: 1, warmup: 50, draws: 400}\nall_draws: true\n", "Writing")]
    public void A_cell_gets_the_result_of_a_point_at_its_centre(string kind, string keys, string lastStage)
    {
        // The posterior is too dear for a block to be one unit, so it is predicted in pieces and gathered.
        bool HasValue(int cell) => Probes.Contains(cell) || (kind == "krige" ? cell % 11 != 5 : cell / 600 is >= 250 and < 290);
        WriteAltitudes(cell => HasValue(cell) ? cell % 997 : double.NaN);
        Files.Write(
            "probes.csv",
            "x,y,altitude\n" + string.Concat(Probes.Select(c => $"{Cells.Centre(c).X},{Cells.Centre(c).Y},{c % 997}\n"))
        );
        Results Of(string targets) => Run(Geo($"{keys}validate: none\ntargets: {targets}", kind, Io));
        Results raster = Of("{rasters: {altitude: big.tif}}");
        Results points = Of("probes.csv");

        Raster medians = Band(raster, "predictions.tif", 4);
        Assert.Equal(points.Rows("predictions.csv").Select(row => row["q500"]), Probes.Select(cell => medians[cell]), (a, b) =>
            Math.Abs(a / b - 1) < 1e-6
        );
        Assert.Equal(
            Enumerable.Range(0, Cells.Count).Where(HasValue),
            Enumerable.Range(0, Cells.Count).Where(cell => !double.IsNaN(medians[cell]))
        );
        Assert.Contains(
            $"{Enumerable.Range(0, Cells.Count).Count(cell => !HasValue(cell)):N0} of the 330,000 cells get an empty",
            raster.Warnings
        );
        string[] stages = [.. raster.Record.GetProperty("seconds").EnumerateObject().Select(stage => stage.Name)];
        Assert.Equal([lastStage, "Checksums", "total"], stages[^3..]);
        Assert.Contains("Scanning", stages);
    }

    [Fact]
    public void The_reports_shares_are_those_of_all_the_cells_that_are_not_extrapolated()
    {
        WriteAltitudes(cell => cell % 997);
        Results results = Run(
            Geo(Given + "targets: {rasters: {altitude: big.tif}}", responses: "{formula: io ~ altitude, classes: [2.5]}")
        );
        Raster classes = Band(results, "classes.tif", 1);
        Raster extrapolated = Band(results, "extrapolation.tif", 1);
        double share = Enumerable.Range(0, Cells.Count).Where(cell => extrapolated[cell] == 0).Average(cell => classes[cell] == 1 ? 1 : 0);

        Assert.InRange(share, 0.1, 0.9);
        Assert.Contains($"“below 2.5” at {100 * share:0}%", System.Net.WebUtility.HtmlDecode(File.ReadAllText(results["report.html"])));
    }

    [Fact]
    public void A_fault_that_only_the_scan_can_find_is_the_inputs_and_names_its_cell()
    {
        WriteAltitudes(cell => cell == 300_000 ? -1 : 5);
        Files.Edit("stations.csv", (row, cells) => row == 0 || double.Parse(cells[3], null) > 0 ? cells : null);
        string job = Geo(Given + "targets: {rasters: {altitude: big.tif}}", responses: "io ~ log(altitude)");

        Assert.Contains("row 300001: log(altitude) needs values above zero", Assert.Throws<InputException>(() => Run(job)).Message);
    }

    [Fact]
    public void The_coordinator_neither_reads_nor_is_sent_the_results()
    {
        JobPackage package = JobPacker.Pack(Files.Write("test.yaml", Geo(Given + "targets: {cell: 110}", responses: "io ~ 1")));
        var storage = new MemoryStorage(package.Contents.Values);
        var catalog = new AnalysisCatalog();
        IAnalysis analysis = catalog.Open(package);
        long sent = 0;
        foreach (Stage stage in analysis.Run(Files["out"], new WriteOnly(storage)))
        {
            IKernel kernel = catalog.Kernels[stage.Kernel](stage.Input, storage);
            for (int unit = 0; unit < stage.Units; unit++)
            {
                byte[] output = kernel.Run(unit, 0, stage.UnitInput(unit), default).Output;
                sent += output.Length;
                stage.Fold(unit, [output]);
            }
        }

        // What it is sent is the report's pixels, four floats of each.
        Assert.InRange(sent, 1, 4 * 4 * 480 * 480);
        Assert.True(Assert.Single(analysis.Assembled, file => file.Name == "predictions.tif").Size > 3 * sent);
    }

    [Fact]
    public void Many_points_make_one_table_and_one_valid_GeoJSON_whose_hashes_are_recorded()
    {
        // The first and last units begin and end with rows that get no result.
        IEnumerable<string> rows = Enumerable
            .Range(0, 3000)
            .Select(i => $"{470_000 + 30 * i},3860000,{(i is < 700 or > 2900 ? "" : "100")}\n");
        Files.Write("line.csv", "x,y,altitude\n" + string.Concat(rows));
        Results results = Run(Job(more: "targets: line.csv\nvalidate: none", draws: 3000));

        Assert.Equal(Enumerable.Range(1, 3000), results.Rows("predictions.csv").Select(row => (int)row["point"]));
        Assert.Equal(
            Enumerable.Range(701, 2201),
            JsonDocument
                .Parse(File.ReadAllText(results["predictions.geojson"]))
                .RootElement.GetProperty("features")
                .EnumerateArray()
                .Select(feature => feature.GetProperty("properties").GetProperty("point").GetInt32())
        );
        Assert.All(results.Record.GetProperty("sha256").EnumerateObject(), file =>
            Assert.Equal(FileHash.Of(results[file.Name]), file.Value.GetString())
        );
    }

    [Fact]
    public void A_run_of_the_bytes_of_some_ranges_is_those_bytes() =>
        Gen.Select(Gen.Int[0, 6].Array[1, 5], Gen.Int[0, 20], Gen.Int[0, 20])
            .ForAll(500, draw =>
            {
                (int[] lengths, int start, int length) = draw;
                BlobRange[] ranges = [.. lengths.Select((count, i) => new BlobRange($"{i}", 10 * i, count))];
                static IEnumerable<long> Bytes(IEnumerable<BlobRange> some) =>
                    some.SelectMany(r => Enumerable.Range(0, r.Length).Select(i => r.Offset + i));
                Assert.Equal(Bytes(ranges).Skip(start).Take(length), Bytes(ranges.Part(start, length)));
            });

    /// <summary>With blocks of 64 cells, the second overview is already too small to have a tile in each.</summary>
    [Fact]
    public void GDAL_reads_the_smallest_overviews_and_takes_a_block_that_was_left_out_for_no_data()
    {
        var grid = new Grid(0, 0, 1, 1, 2100, 70);
        var image = new TiledImage(grid.Columns, grid.Rows, 1, 64);
        var assembly = new GeoTiffAssembly(image);
        using var tiles = new MemoryStream();
        static float Value(int column, int row) => column / 64 == 3 || column >= 2100 || row >= 70 ? float.NaN : 10_000 * row + column;
        foreach (int block in Enumerable.Range(0, image.Blocks).Where(block => block % image.Across != 3))
        {
            float[] samples =
            [
                .. Enumerable.Range(0, 64 * 64).Select(i => Value(block % image.Across * 64 + i % 64, block / image.Across * 64 + i / 64)),
            ];
            assembly.Add(image.Encode(block, samples, tiles));
        }

        (byte[] header, byte[] tail) = assembly.Complete(grid, CoordinateSystem.FromEpsg(32636), ["a"]);
        File.WriteAllBytes(Files["whole.tif"], [.. header, .. tiles.ToArray(), .. tail]);
        foreach (int level in new[] { 1, 2, 3 })
        {
            Child.Run(Child.Require("gdal_translate"), "-oo", $"OVERVIEW_LEVEL={level - 1}", Files["whole.tif"], Files["level.tif"]);
            Raster overview = Raster.Read(new("level.tif", File.ReadAllBytes(Files["level.tif"])));
            int columns = overview.Grid.Columns;
            Assert.Equal(
                Enumerable.Range(0, overview.Grid.Count).Select(cell => (double)Value(cell % columns << level, cell / columns << level)),
                Enumerable.Range(0, overview.Grid.Count).Select(cell => overview[cell])
            );
        }
    }

    private Raster Band(Results results, string name, int band)
    {
        Child.Run(Child.Require("gdal_translate"), "-b", $"{band}", results[name], Files["band.tif"]);
        return Raster.Read(new(name, File.ReadAllBytes(Files["band.tif"])));
    }

    private void WriteAltitudes(Func<int, double> altitude)
    {
        using var tiff = new GeoTiffWriter(Files["big.tif"], Cells, CoordinateSystem.FromEpsg(32636), ["altitude"]);
        for (int cell = 0; cell < Cells.Count; cell++)
        {
            tiff.Write(cell, [altitude(cell)]);
        }

        tiff.Complete();
    }

    private sealed class WriteOnly(IJobStorage storage) : IJobStorage
    {
        public BlobRange Put(ReadOnlyMemory<byte> content) => storage.Put(content);

        public byte[] Get(BlobRange range) => throw new InvalidOperationException("The coordinator read a blob.");

        public Stream OpenInput(string hash) => storage.OpenInput(hash);
    }
}
