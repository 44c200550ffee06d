using ActorGeo.Analyses.Inputs;
using ActorGeo.Client;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;
using NetTopologySuite.Geometries;
using NetTopologySuite.IO;

namespace ActorGeo.Tests.Analyses;

public class CovariateTests : GeostatisticsJobs
{
    private const string Made = "file: made.csv, crs: 'EPSG:32636'";

    private const string Derived = """
        covariates:
          road: {file: road.wkt, measure: distance}
          soil: {file: soils.geojson, attribute: soil}
          steep: {file: altitude_1km.tif, measure: slope}

        """;

    private const string Mixed = """
        {"type": "FeatureCollection", "features": [
          {"type": "Feature", "geometry": {"type": "MultiLineString", "coordinates": [
            [[33, 35], [33.5, 35]], [[33.6, 35.2], [33.9, 35.3]]]}},
          {"type": "Feature", "geometry": {"type": "Point", "coordinates": [33.2, 34.7]}},
          {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": [
            [[33.4, 34.5], [34, 34.5], [34, 34.9], [33.4, 34.9], [33.4, 34.5]],
            [[33.6, 34.6], [33.6, 34.8], [33.8, 34.8], [33.8, 34.6], [33.6, 34.6]]]}}]}
        """;

    private static readonly CoordinateSystem Zone36 = CoordinateSystem.FromEpsg(32636);

    public CovariateTests()
    {
        static string Strip(int left, int right, string soil, double clay) =>
            $$$"""
            {"type": "Feature", "properties": {"soil": "{{{soil}}}", "clay": {{{clay}}}}, "geometry": {"type": "Polygon", "coordinates":
              [[[{{{left}}}, 3e6], [{{{right}}}, 3e6], [{{{right}}}, 5e6], [{{{left}}}, 5e6]]]}}
            """;
        Files.Write("road.wkt", "LINESTRING (0 3700000, 900000 3700000)");
        string strips = $"{Strip(0, 520_000, "sand", 0.1)}, {Strip(500_000, 900_000, "loam", 0.3)}";
        Files.Write("soils.geojson", $$"""{"type": "FeatureCollection", "features": [{{strips}}]}""");
    }

    [Fact]
    public void The_nearest_segment_is_that_of_a_search_through_all()
    {
        var random = new Random(3);
        Site Next(double side) => new(side * random.NextDouble(), side * random.NextDouble());
        Segment Piece(Site start, Site step) => new(start, new(start.X + step.X, start.Y - step.Y));
        foreach (int count in new[] { 1, 8, 9, 17, 65, 1000 })
        {
            Segment[] segments = [.. Enumerable.Range(0, count).Select(i => Piece(Next(100), Next(i % 3 * 4)))];
            var tree = new SegmentTree([.. segments]);
            Assert.All(Enumerable.Range(0, 100).Select(_ => Next(120)), site =>
            {
                var point = new Coordinate(site.X, site.Y);
                double expected = segments.Min(one => new LineSegment(one.Start.X, one.Start.Y, one.End.X, one.End.Y).Distance(point));
                Assert.Equal(expected, tree.DistanceTo(site), 1e-10);
            });
        }
    }

    [Theory]
    [InlineData("mixed.geojson", "")]
    [InlineData("f.gpkg", "")]
    [InlineData("f.kml", "")]
    [InlineData("f.shp", "LINESTRING")]
    [InlineData("f.shp", "POLYGON")]
    public void A_distance_is_to_the_features_as_GDAL_projects_them(string file, string only)
    {
        string convert = Child.Require("ogr2ogr");
        string[] filter = only.Length > 0 ? ["-where", $"OGR_GEOMETRY LIKE '%{only}'"] : [];
        string source = Files.Write("mixed.geojson", Mixed);
        if (file != "mixed.geojson")
        {
            Child.Run(convert, [.. filter, Files[file], source]);
        }

        string[] projected = ["-f", "CSV", "-lco", "GEOMETRY=AS_WKT", "-segmentize", "0.002", "-t_srs", "EPSG:32636"];
        Child.Run(convert, [.. filter, .. projected, Files["f.csv"], source]);
        Geometry[] features = [.. File.ReadLines(Files["f.csv"]).Skip(1).Select(line => new WKTReader().Read(line.Split('"')[1]))];
        var grid = new Grid(490_000, 3_920_000, 8000, 8000, 14, 14);
        Site[] sites = [.. Enumerable.Range(0, grid.Count).Select(grid.Centre)];

        double[] distances = Open($"{{file: {file}, measure: distance}}").At(sites, Zone36);

        // A straight chord in place of the longest parallel would be 40 m off.
        Assert.All(sites.Zip(distances), one => Assert.Equal(features.Min(new Point(one.First.X, one.First.Y).Distance), one.Second, 0.1));
    }

    [Fact]
    public void A_line_across_180_degrees_goes_the_short_way()
    {
        Files.Write("line.wkt", "SRID=4326;LINESTRING (179 0, -179 0)");
        CoordinateSystem local = CoordinateSystem.LonLat.LocalTo([new(180, 0)]);

        Assert.Equal(5000, Open("{file: line.wkt, measure: distance}", local).At([new(0, 5000)], local)[0], 0.01);
    }

    [Fact]
    public void Damaged_features_are_read_or_refused() =>
        Seeded.Fuzz<InvalidDataException>(System.Text.Encoding.UTF8.GetBytes(Mixed), 300, bytes =>
            _ = FeatureSet.Read(new InputFile("f.geojson", bytes), new()).Segments(CoordinateSystem.Planar, Zone36).Count());

    [Fact]
    public void A_place_takes_the_attribute_of_the_first_polygon_that_holds_it()
    {
        Site[] sites = [new(510_000, 4e6), new(530_000, 4e6), new(950_000, 4e6)];
        Covariate soil = Open("{file: soils.geojson, attribute: soil}");

        Assert.Equal(["sand", "loam", null], soil.Levels(soil.At(sites, Zone36)));
        Assert.Equal([0.1, 0.3, double.NaN], Open("{file: soils.geojson, attribute: clay}").At(sites, Zone36));
    }

    [Theory]
    [InlineData("krige", Given + "validate: {file: held.csv}\nnew_stations: {count: 1, candidates: places.csv}\n")]
    [InlineData("simulate", Given + "realisations: 4\n")]
    [InlineData("bayes", "validate: none\nmcmc: {chains: 1, warmup: 100, draws: 100}\nfamily: exponential\n")]
    public void Sampled_terms_give_the_results_of_columns_with_the_same_values(string kind, string keys)
    {
        string job = Geo($"{keys}targets: places.csv\n", kind, "z ~ road + soil + steep", Made);
        WriteTables(withTerms: true);
        Results expected = Run(job);
        WriteTables(withTerms: false);

        Results sampled = Run(job + Derived);

        Assert.All(expected.Files.Where(name => name.EndsWith(".csv")), name =>
            Assert.Equal(File.ReadAllText(expected[name]), File.ReadAllText(sampled[name])));
    }

    [Fact]
    public void A_node_gives_a_cell_the_covariates_that_a_point_at_its_centre_has()
    {
        WriteTables(withTerms: false);
        Results Kriged(string targets) =>
            Run(Geo($"{Given}{Derived}validate: none\ntargets: {targets}", "krige", "z ~ road + soil + steep", Made));
        InputFile map = new("map.tif", File.ReadAllBytes(Kriged("{cell: 1000}")["predictions.tif"]));
        Raster means = Raster.Read(map, choice: new() { Band = 1 });

        Assert.All(Kriged("places.csv").Rows("predictions.csv"), row => Assert.Equal(row["mean"], means.At(new(row["x"], row["y"])), 1e-5));
    }

    [Fact]
    public void A_column_outranks_a_raster_and_a_target_column_can_be_renamed()
    {
        Files.Write("one.csv", "x,y,altitude\n500000,3870000,300\n");
        Files.Write("two.csv", "x,y,altitude,elev\n500000,3870000,900,300\n");
        double Mean(string keys) => Run(Geo($"{Given}validate: none\n{keys}")).Rows("predictions.csv")[0]["mean"];

        Assert.Equal(
            Mean("targets: one.csv"),
            Mean("targets: {file: two.csv, columns: {altitude: elev}}\ncovariates: {altitude: altitude_1km.tif}")
        );
    }

    [Fact]
    public void A_point_process_has_a_coefficient_for_each_word_of_an_attribute()
    {
        // There are 40 events on 40 km of sand, and 20 on 80 km of loam. The distance is y less a constant.
        IEnumerable<(double, double, double)> events = Enumerable
            .Range(0, 60)
            .Select(i => (i < 40 ? 480_500.0 + 1000 * i : 521_000 + 3900 * (i - 40), 3_860_500.0 + i * 37 % 60 * 600, 0.0));
        string keys = "window: [480000, 600000, 3860000, 3900000]\nsimulations: 0\nquadrature: 240\ntargets: {cell: 20000}\n";
        string covariates = Derived.Split("  steep")[0].Replace("}", ", cell: 500}");
        Results Fit(string trend) => Run($"kind: ppm\ndata: {{{Table(events, "EPSG:32636")}}}\n{keys}trend: {trend}\n{covariates}");
        static double Estimate(Results results, string name) =>
            results.Rows("parameters.csv").Single(row => row.Text("parameter") == name)["estimate"];
        Results results = Fit("soil + road");

        Assert.Equal(Math.Log(4), Estimate(results, "soil[sand]"), 0.02);
        Assert.Equal(1, Estimate(results, "road") / Estimate(Fit("soil + y"), "y"), 0.03);
    }

    [Theory]
    [InlineData("c", "c: soils.geojson", "soils.geojson is a vector file. Write {file: soils.geojson, measure: distance}")]
    [InlineData("c", "c: {file: soils.geojson, attribute: sol}", "no attribute 'sol', which 'covariates.c' needs. Did you mean 'soil'?")]
    [InlineData("log(c)", "c: {file: soils.geojson, attribute: soil}", "Write factor(c)")]
    [InlineData("c", "c: {file: altitude_1km.tif, band: 2}", "Set 'covariates.c.band' to a number from 1 to 1")]
    [InlineData("c", "c: {file: altitude_1km.tif, time: 2020}", "altitude_1km.tif is not NetCDF")]
    [InlineData("c", "c: {file: altitude_1km.tif, crs: 'EPSG:32630'}", "altitude_1km.tif has no value at any row of stations.csv")]
    [InlineData("c", "c: {file: road.wkt, measure: distance, band: 1}", "covariates.c.band: this key is for a raster")]
    [InlineData("c", "d: altitude_1km.tif", "The covariates are: d")]
    public void A_wrong_covariate_is_refused_with_the_remedy(string term, string covariate, string message) =>
        AssertRefused(Geo($"{Given}covariates: {{{covariate}}}", responses: $"io ~ {term}"), message);

    private Covariate Open(string covariate, CoordinateSystem working = null)
    {
        var inputs = new JobInputs(JobPacker.Pack(Files.Write("job.yaml", Geo($"covariates: {{c: {covariate}}}"))));
        CovariateSpec spec = ((FittedSpec)inputs.Document.Spec).Covariates["c"];
        return Covariate.Open(inputs, "covariates.c", spec, new(null, Zone36, working ?? Zone36));
    }

    /// <summary>Stations, held-out points and targets, at the centres of cells inland.</summary>
    private void WriteTables(bool withTerms)
    {
        var terrain = new Terrain(Raster.Read(new("r.tif", File.ReadAllBytes(Files["altitude_1km.tif"]))));
        string Row(int i)
        {
            var site = new Site(480_500 + i * 7 % 61 * 1000, 3_860_500 + i * 11 % 23 * 1000);
            string terms = withTerms ? $",{site.Y - 3_700_000},{(site.X < 520_000 ? "sand" : "loam")},{terrain.At(site).Slope}" : "";
            return $"{site.X},{site.Y},{Math.Sin(i)}{terms}\n";
        }

        string header = withTerms ? "x,y,z,road,soil,steep\n" : "x,y,z\n";
        Files.Write("made.csv", header + string.Concat(Enumerable.Range(0, 25).Select(Row)));
        Files.Write("held.csv", header + string.Concat(Enumerable.Range(25, 6).Select(Row)));
        Files.Write("places.csv", header + string.Concat(Enumerable.Range(31, 6).Select(Row)));
    }
}
