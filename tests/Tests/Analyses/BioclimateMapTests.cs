using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using ActorGeo.Statistics.Predictive;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Tests.Analyses;

/// <summary>From monthly normals to bioclimates, their changes, and the files for a GIS.</summary>
public class BioclimateMapTests : CyprusJobs
{
    private const string Normals = "file: normals.csv, crs: 'EPSG:32636'",
        Few = "targets: few.csv\nvalidate: none\n";

    public BioclimateMapTests() => File.Copy(Path.Combine(Scratch.Example, "..", "climate", "normals.csv"), Files["normals.csv"]);

    [Fact]
    public void A_bioclimate_has_the_joint_probability_of_its_rectangle_in_Io_and_Ic()
    {
        Results results = Run(
            Job(
                "{formula: ic ~ altitude, classes: [21]}, {formula: log(io) ~ altitude, classes: [0.1, 1, 2, 2.2]}",
                "targets: grid775.csv\nvalidate: none",
                draws: 20
            )
        );
        double[][] joint = [.. results.Rows("joint_probabilities.csv").Select(row => row["probability"]).Chunk(10)];
        List<Results.Row> rows = results.Rows("bioclimate_probabilities.csv");

        foreach ((double[] p, Results.Row[] place) in joint.Zip(rows.Chunk(8)))
        {
            Assert.Equal([p[0], p[1], p[2], p[3] + p[4], p[5], p[6], p[7] + p[8], p[9]], place.Select(row => row["probability"]), (a, b) =>
                Math.Abs(a - b) < 1e-7
            );
        }

        Assert.Equal(["xeric-oceanic", "pluviseasonal-continental"], [rows[2].Text("class"), rows[7].Text("class")]);
        Assert.Contains(results.Rows("bioclimates.csv"), row => row.Text("class") == "xeric-oceanic");
    }

    [Fact]
    public void Two_degrees_add_sixty_to_It_and_nothing_to_Ic()
    {
        // A place changes thermotype when its It is within 60 below a bound.
        Results changed = Run(
                Job(
                    "{formula: it ~ altitude, classes: thermotype}, {formula: ic ~ altitude, classes: continentality}",
                    Few + "what_if: {degrees: 2}",
                    Normals
                )
            ),
            bands = Run(Job("{formula: it ~ altitude, classes: [60, 120, 160, 220, 290, 350, 390, 450]}, ic ~ altitude", Few, Normals));
        double[] expected =
        [
            .. bands.Rows("probabilities.csv").Chunk(9).Select(place => place.Where((_, c) => c % 2 == 1).Sum(row => row["probability"])),
        ];
        ILookup<string, Results.Row> rows = changed.Rows("changes.csv").ToLookup(row => row.Text("response"));

        Assert.Equal(expected, rows["it"].Select(row => row["up"]), (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.InRange(expected.Max(), 0.1, 1);
        Assert.All(rows["it"], row => Assert.Equal(0, row["down"], 1e-9));
        Assert.All(rows["ic"], row => Assert.Equal(0, row["probability"], 1e-9));
    }

    [Fact]
    public void A_warmer_and_drier_climate_gives_nearly_the_classes_of_a_job_on_the_shifted_normals()
    {
        Results changed = Run(Job(more: Few + "what_if: {degrees: 2, rain_percent: -10}", data: Normals, draws: 1000));
        string[] header = File.ReadLines(Files["normals.csv"]).First().Split(',');
        string Shift(string cell, int c) =>
            !char.IsDigit(header[c][^1])
                ? cell
                : (double.Parse(cell, CultureInfo.InvariantCulture) is var value && header[c][0] == 'p' ? 0.9 * value : value + 2).ToString(
                    CultureInfo.InvariantCulture
                );
        Files.Edit("normals.csv", (row, cells) => row == 0 ? cells : [.. cells.Select(Shift)]);

        Assert.Equal(
            Run(Job(more: Few, data: Normals, draws: 1000)).Rows("probabilities.csv").Select(row => row["probability"]),
            changed.Rows("shifted_probabilities.csv").Select(row => row["probability"]),
            (a, b) => Math.Abs(a - b) < 0.03
        );
        Assert.InRange(changed.Rows("changes.csv").Max(row => row["down"]), 0.2, 1);
    }

    [Fact]
    public void The_chance_of_a_noisy_change_is_that_of_a_simulation()
    {
        var present = new NormalMixture(1);
        (present.Means[0], present.Variances[0]) = (0.3, 1);
        present.Prepare();
        var random = new Random(1);
        int Class(double y) =>
            y < 0 ? 0
            : y < 1 ? 1
            : 2;
        int[] moves =
        [
            .. Normal.Samples(random, 0.3, 1).Take(200_000).Select(y => Class(0.1 + 0.9 * y + Normal.Sample(random, 0, 0.2)) - Class(y)),
        ];

        // Four standard errors.
        Assert.Equal(
            [moves.Count(move => move != 0) / 2e5, moves.Count(move => move < 0) / 2e5, moves.Count(move => move > 0) / 2e5],
            new ShiftedPredictive(1, 0.9, 0.04).Changes(present, 0.1, [0, 1])[..3],
            (a, b) => Math.Abs(a - b) < 0.003
        );
    }

    [Theory]
    [InlineData(Io, Few + "what_if: {degrees: 2}", Utm, "t01 to t12")]
    [InlineData(Io, "what_if: {degrees: 2}", Normals, "'targets'")]
    [InlineData(Io, Few + "what_if: {rain_percent: -100}", Normals, "from -99")]
    [InlineData("log(io) ~ altitude", Few + "what_if: {degrees: 2}", Normals, "with classes")]
    public void A_what_if_that_cannot_be_answered_is_refused(string responses, string more, string data, string reason) =>
        AssertRefused(Job(responses, more, data), reason);

    [Fact]
    public void GDAL_finds_the_tables_values_and_places_in_the_GeoJSON()
    {
        Results results = Run(Job(more: Few));
        Child.Run(
            Child.Require("ogr2ogr"),
            "-t_srs",
            "EPSG:32636",
            "-lco",
            "GEOMETRY=AS_XY",
            results["back.csv"],
            results["classes.geojson"]
        );

        Assert.Equal(
            results.Rows("classes.csv").Select(row => (row["x"], row["y"], row.Text("class"), Math.Round(row["probability"], 9))),
            results
                .Rows("back.csv")
                .Select(row => (Math.Round(row["X"]), Math.Round(row["Y"]), row.Text("io_class"), Math.Round(row["io_probability"], 9)))
        );
    }

    [Fact]
    public void A_QGIS_style_names_the_classes_of_each_responses_band()
    {
        Results results = Run(Job(Joint.Replace("altitude", "1"), "targets: {cell: 30000}\nvalidate: none", draws: 20));
        XElement renderer = XDocument.Load(results["classes_2.qml"]).Descendants("rasterrenderer").Single();
        JsonElement bands = JsonDocument
            .Parse(Child.Run(Child.Require("gdalinfo"), "-json", results["classes.tif"]))
            .RootElement.GetProperty("bands");

        Assert.Equal("ic_class", bands[(int)renderer.Attribute("band") - 1].GetProperty("description").GetString());
        Assert.Equal(
            "euoceanic",
            (string)renderer.Descendants("paletteEntry").Single(entry => (int)entry.Attribute("value") == 5).Attribute("label")
        );
        Assert.Contains("semiarid", File.ReadAllText(results["classes.qml"]));
    }
}
