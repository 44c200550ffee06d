using System.Text.Json.Nodes;
using System.Xml.Linq;
using ActorGeo.Analyses;
using ActorGeo.Client;
using ActorGeo.Formats.Tables;
using ActorGeo.Tests.Formats;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

public class ExportTests : VectorFiles
{
    private const string Odd = "a\"); DROP TABLE classes; --<&'";

    private const string Kriging = """
        kind: krige
        data: {file: stations.csv, crs: 'EPSG:32636'}
        model: [{family: nugget, sill: 0.003}, {family: exponential, sill: 0.04, range: 40000}]

        """;

    private const string Classes = "responses: [{formula: log(io) ~ 1, classes: [2, 3.6]}]\n";

    private static readonly string AtPoints =
        $"{Kriging}targets: grid775.csv\nexport: [geopackage, parquet]\nresponses:\n  - formula: log(io) ~ 1\n"
        + $"    classes: {{breaks: [2, 3.6], names: ['=dry', '{Odd.Replace("'", "''")}', '=DRY ']}}\n";

    [Fact]
    public void GDAL_finds_the_tables_values_and_the_users_text_in_the_GeoPackage()
    {
        Results results = Results.Run(Files, AtPoints);
        Results.Row[] features = Query(results, "SELECT *, ST_X(geom) gx, ST_Y(geom) gy, ST_SRID(geom) srid FROM probabilities");
        Results.Row[] second = [.. results.Rows("probabilities.csv").Where(row => row.Text("class") == Odd)];
        Assert.Equal(775, features.Length);
        foreach ((Results.Row feature, Results.Row row) in features.Zip(second))
        {
            Assert.Equal([row["point"], row["x"], row["y"], 32636], [feature["point"], feature["gx"], feature["gy"], feature["srid"]]);
            Assert.Equal(row["probability"], feature[$"io_{Odd}"], 1e-14);
        }

        Results.Row[] styles = Query(results, "SELECT f_table_name, styleQML FROM layer_styles WHERE useAsDefault");
        Assert.Equal(
            ["classes", "exceedance", "extrapolation", "predictions", "probabilities", "validation"],
            styles.Select(style => style.Text("f_table_name")).Order()
        );
        XElement qml = XElement.Parse(styles.Single(style => style.Text("f_table_name") == "classes").Text("styleQML"));
        Assert.Equal("io_class", (string)qml.Element("renderer-v2").Attribute("attr"));
        Assert.Subset(
            qml.Descendants("category").Select(category => (string)category.Attribute("value")).ToHashSet(),
            Query(results, "SELECT DISTINCT io_class, 1 one FROM classes").Select(row => row.Text("io_class")).ToHashSet()
        );
    }

    [Fact]
    public void Parquet_has_every_bit_of_its_table_and_each_run_the_same_bytes()
    {
        Results results = Results.Run(Files, AtPoints);
        Table table = TableReader.Read("p.parquet", File.ReadAllBytes(results["probabilities.parquet"]));
        Assert.Equal(["=dry", Odd], Column(table, "class")[..2]);
        Assert.Equal(results.Rows("probabilities.csv").Select(row => row.Text("probability")), Column(table, "probability"));
        Results.Run(Files, AtPoints).AssertSameBytesAs(results);
    }

    [Fact]
    public void Boundaries_are_the_polygons_that_GDAL_finds_in_the_raster()
    {
        // The grid spans two blocks, so that their outlines must be dissolved.
        string job = $"{Kriging}{Classes}targets: {{cell: 800}}\nwindow: coast.geojson\nvalidate: none\nexport: [boundaries, geopackage]";
        Results results = Results.Run(Files, job);
        Child.Run(Child.Require("gdal_polygonize.py"), "-q", results["classes.tif"], "-b", "1", results["results.gpkg"], "gdal", "number");
        Results.Row[] rows = Query(
            results,
            "SELECT ST_IsValid(geom) valid, ST_Area(geom) / cells cell, ST_NumGeometries(geom) parts, "
                + "(SELECT COUNT(*) FROM gdal WHERE number = own.fid) expected, "
                + "ST_Equals(geom, (SELECT ST_Union(geom) FROM gdal WHERE number = own.fid)) same FROM classes_boundaries own"
        );
        Assert.Equal(3, rows.Length);
        Assert.All(rows, row => Assert.Equal([1, 640_000, row["expected"], 1], [row["valid"], row["cell"], row["parts"], row["same"]]));

        JsonNode corner = JsonNode.Parse(File.ReadAllText(results["classes_boundaries.geojson"]))["features"][0]["geometry"]["coordinates"];
        Assert.InRange((double)corner[0][0][0][0], 32, 35);
    }

    [Theory]
    [InlineData("Zn (ppm)", "", "ppm")]
    [InlineData("Zn [mg/kg]", ", unit: 'µg <&> L'", "µg <&> L")]
    [InlineData("pH (H2O)", "", null)]
    public void GDAL_reads_the_units_of_the_bands(string header, string key, string unit)
    {
        Files.Edit("stations.csv", (row, cells) => row == 0 ? Array.ConvertAll(cells, cell => cell == "io" ? header : cell) : cells);
        string response = $"responses: [{{formula: 'log(`{header}`) ~ 1', classes: [2]{key}}}]";
        Results results = Results.Run(Files, $"{Kriging}targets: {{cell: 30000}}\nvalidate: none\n{response}");
        Assert.Equal([unit, unit, unit, unit, unit, null, null], Units(results["predictions.tif"]));
        Assert.Equal([null, "probability", "bits"], Units(results["classes.tif"]));
    }

    [Fact]
    public void An_intensity_has_the_unit_of_its_area()
    {
        string job = "kind: intensity\ndata: {file: stations.csv, crs: 'EPSG:32636'}\nwindow: hull\ntargets: {cell: 30000}\n";
        Assert.Equal(["events/km²"], Units(Results.Run(Files, $"{job}bandwidth: 20000\nper: 1e6")["intensity.tif"]));
    }

    [Theory]
    [InlineData("targets: grid775.csv\nexport: [boundaries]", "boundaries are drawn on a grid of classes")]
    [InlineData("targets: {cell: 9000}\nvalidate: none\nexport: [geopackage]", "no points or polygons")]
    [InlineData("targets: {cell: 20}\nexport: [boundaries]", "at most 25,000,000")]
    [InlineData("targets: grid775.csv\nexport: [parquet, geopakage]", "'geopakage' is not known")]
    public void An_export_that_cannot_be_made_is_refused_before_any_work(string keys, string message) =>
        AssertRefused(message, () => new AnalysisCatalog().Open(JobPacker.Pack(Files["test.yaml"], Kriging + Classes + keys)));

    private static IEnumerable<string> Units(string raster) =>
        JsonNode.Parse(Child.Run(Child.Require("gdalinfo"), "-json", raster))["bands"].AsArray().Select(band => (string)band["unit"]);

    private Results.Row[] Query(Results results, string sql)
    {
        string name = $"{Path.GetRandomFileName()}.csv";
        Child.Run(Child.Require("ogr2ogr"), Files[name], results["results.gpkg"], "-sql", sql);
        return [.. new Results(Files.Root).Rows(name)];
    }
}
