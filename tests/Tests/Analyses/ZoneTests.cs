using System.Text.Json;
using ActorGeo.Contracts;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Statistics;
using ActorGeo.Tests.Support;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Analyses;

/// <summary>The figures of zones, excursion sets, joint realisations and new stations, from job files.</summary>
public class ZoneTests : GeostatisticsJobs
{
    private const string Exponential = "model: [{family: nugget, sill: 0.02}, {family: exponential, sill: 1, range: 0.5}]\n",
        Split = "{formula: z ~ 1, classes: {breaks: [0], names: [low, high]}}",
        Square = "window: [0, 1, 0, 1]\n",
        Dry = "{formula: log(io) ~ altitude, classes: {breaks: [2], names: [low, high]}}";

    private static readonly NaiveField Truth = new(h => Math.Exp(-h / 0.5), 0.02);
    private static readonly Site[] Stations = Naive.Sites(120, new Random(1));
    private static readonly double[] Values = Truth.Simulate(Stations, 0, new Random(8));

    private string Data => Table(Stations.Zip(Values, (site, z) => (site.X, site.Y, z - Values.Median())));

    /// <summary>Truths come from dense algebra.</summary>
    [Fact]
    public void Intervals_of_a_zone_and_excursion_sets_hold_the_truth_95_times_in_100()
    {
        var grid = new Grid(0, 1, 0.0625, 0.0625, 16, 16);
        Site[] cells = [.. Enumerable.Range(0, grid.Count).Select(grid.Centre)];
        Files.Write("cells.csv", "x,y\n" + string.Concat(cells.Select(cell => $"{cell.X},{cell.Y}\n")));
        Results results = Run(Geo($"{Exponential}targets: cells.csv\nzones: {{realisations: 4000}}", responses: Split, data: Data));
        (Vector<double> means, Matrix<double> covariances) = Truth.Predict(Stations, [.. Values.Select(z => z - Values.Median())], cells);
        Matrix<double> factor = covariances.Cholesky().Factor;
        var random = new Random(2);
        Vector<double>[] truths = [.. Enumerable.Range(0, 4000).Select(_ => NaiveField.Draw(means, factor, random))];
        string[] sets = [.. results.Rows("excursions.csv").Select(row => row.Text("set"))];
        Results.Row share = Figure(results, "all", "share", "high");
        double Rate(Func<Vector<double>, bool> holds) => truths.Count(holds) / 4000.0;

        // Each rate has a standard error of 0.005, and a share moves in steps that hold 0.005 of its distribution.
        Assert.Equal(
            0.955,
            Rate(truth => truth.Count(z => z >= 0) / 256.0 is var own && own >= share["q025"] && own <= share["q975"]),
            0.018
        );
        Assert.Equal(0.955, Rate(truth => truth.Zip(sets).All(cell => cell.Second != "above" || cell.First >= 0)), 0.018);
        Assert.Equal(0.955, Rate(truth => truth.Zip(sets).All(cell => cell.Second != "below" || cell.First < 0)), 0.018);
        Assert.Equal(1, Figure(results, "all", "mean")["sd"] / Math.Sqrt(covariances.RowSums().Sum() / 65536), 0.07);
        Assert.Equal(
            results.Rows("probabilities.csv").Where(row => row.Text("class") == "high").Average(row => row["probability"]),
            share["mean"],
            1e-12
        );

        // The nearest wrong answer takes every cell that is above with a probability of 95% by itself.
        bool[] likely = [.. means.Select((mean, cell) => mean > 1.645 * Math.Sqrt(covariances[cell, cell]))];
        Assert.InRange(Rate(truth => truth.Zip(likely).All(cell => !cell.Second || cell.First >= 0)), 0, 0.9);
    }

    /// <summary>The 140,625 cells are four blocks, which are simulated apart, and the inner zone lies where they meet.</summary>
    [Fact]
    public void A_large_grid_gives_the_spread_of_exact_algebra_and_areas_that_add_up()
    {
        WriteZones(("west", 0, 0.5, 0, 1), ("east", 0.5, 1, 0, 1), ("corner", 0.64, 0.72, 0.28, 0.36));
        Results results = Run(
            Geo(
                $"{Exponential}{Square}targets: {{cell: {1 / 375.0}}}\nzones: {{file: zones.geojson, realisations: 240}}\nvalidate: none",
                responses: Split,
                data: Data
            )
        );
        var corner = new Grid(0.64, 0.36, 0.08 / 15, 0.08 / 15, 15, 15);
        double variance = Truth.Predict(
            Stations,
            Values,
            [.. Enumerable.Range(0, 225).Select(corner.Centre)]
        ).Covariances.RowSums().Sum() / (225 * 225);
        string[] halves = ["west", "east"];

        Assert.Equal(1, Figure(results, "corner", "mean")["sd"] / Math.Sqrt(variance), 0.15);
        Assert.Equal(375 * 375, halves.Sum(zone => Figure(results, zone, "mean")["targets"]));
        Assert.Equal(
            1,
            halves.Sum(zone => Figure(results, zone, "area", "low")["mean"] + Figure(results, zone, "area", "high")["mean"]),
            1e-9
        );
        Assert.Equal(0.0064 * Figure(results, "corner", "mean")["q975"], Figure(results, "corner", "total")["q975"], 1e-12);
        Assert.Contains("excursions.tif", results.Files);
    }

    [Fact]
    public void Polygons_of_one_name_are_one_zone_and_a_point_on_a_border_counts_once()
    {
        WriteZones(("=a", 0, 0.5, 0, 0.5), ("NA", 0.5, 1, 0, 1), ("=a", 0, 0.5, 0.5, 1), ("empty", 0.3, 0.31, 0.3, 0.31));
        Files.Write("cells.csv", "x,y\n0.1,0.1\n0.1,0.9\n0.5,0.2\n1,0.7\n0.2,0.5\n1.5,0.5\n");
        Results results = Run(Geo($"{Exponential}targets: cells.csv\nzones: zones.geojson", responses: "z ~ 1", data: Data));
        JsonElement features = JsonDocument.Parse(File.ReadAllText(results["zones.geojson"])).RootElement.GetProperty("features");

        Assert.Equal(["'=a 3", "NA 2", "empty 0"], results.Rows("zones.csv").Select(row => $"{row.Text("zone")} {row.Text("targets")}"));
        Assert.Contains("none of the points lies in 'empty'", results.Warnings);
        Assert.Equal("=a", features[0].GetProperty("properties").GetProperty("zone").GetString());
        Assert.Equal(Figure(results, "NA", "mean")["q975"], features[1].GetProperty("properties").GetProperty("z_mean_q975").GetDouble());
        Assert.Equal(5, features[1].GetProperty("geometry").GetProperty("coordinates")[0][0].GetArrayLength());
    }

    [Fact]
    public void A_simulation_sums_its_own_realisations()
    {
        Results results = Run(Geo($"{Given}{Few}realisations: 30\nkeep: 30\nzones: {{realisations: 30}}", "simulate", Dry));
        double[] means =
        [
            .. results.Rows("realisations.csv").GroupBy(row => row["realisation"]).Select(own => own.Average(row => row["value"])),
        ];

        Assert.Equal(means.Average(), Figure(results, "all", "mean")["mean"], 1e-6);
        Assert.Equal(means.Max(), Figure(results, "all", "mean")["q975"], 1e-6);
    }

    /// <summary>From 600 realisations, a standard deviation has a standard error of 3%, and a correlation one of 0.04.</summary>
    [Fact]
    public void Posterior_realisations_have_the_moments_of_the_maps_and_tie_places_and_responses()
    {
        Files.Write("few.csv", "x,y,altitude\n620000,3935000,100\n621000,3935000,100\n");
        Results results = Run(
            Job("ic ~ altitude, it ~ altitude", $"{Few}realisations: 600\nvalidate: none\nfamily: exponential", draws: 300)
        );
        double[][] values = [.. results.Rows("realisations.csv").Select(row => row["value"]).Chunk(600)];

        foreach ((double[] own, Results.Row map) in values.Zip(results.Rows("predictions.csv")))
        {
            Assert.Equal(map["mean"], own.Mean(), 0.17 * map["sd"]);
            Assert.Equal(1, own.StandardDeviation() / map["sd"], 0.12);
        }

        Assert.InRange(Correlation.Pearson(values[0], values[2]), 0.6, 0.99);
        Assert.Equal(results.Parameter("it", "total_correlation[ic]")["mean"], Correlation.Pearson(values[0], values[1]), 0.15);
    }

    [Fact]
    public void Under_a_what_if_a_zone_has_the_shifted_mean_and_the_shares_of_the_maps()
    {
        File.Copy(Path.Combine(Scratch.Example, "..", "climate", "normals.csv"), Files["normals.csv"]);
        Results results = Run(
            Job(
                "{formula: it ~ altitude, classes: {breaks: [400], names: [low, high]}}",
                "targets: grid775.csv\nvalidate: none\nwhat_if: {degrees: 2}\nzones: {}",
                "file: normals.csv, crs: 'EPSG:32636'"
            )
        );
        Results.Row change = Figure(results, "all", "share_change", "high");

        Assert.Equal(60, Figure(results, "all", "shifted_mean")["q500"] - Figure(results, "all", "mean")["q500"], 1e-3);
        Assert.Equal(results.Rows("changes.csv").Average(row => row["up"]), change["mean"], 1e-7);
        Assert.Equal(change["mean"], change["q500"], 0.3 * change["sd"]);
        Assert.Equal(change["q975"], Figure(results, "all", "changed_share")["q975"], 1e-12);
    }

    [Fact]
    public void New_stations_come_from_the_usable_candidates_and_the_furthest_from_the_data_gains_most()
    {
        Files.Write("offered.csv", "x,y,altitude\n501522,3863803,1015\n500000,3870000,\n610000,3930000,100\n");
        Results results = Run(Geo($"{Given}targets: grid775.csv\nnew_stations: {{count: 2, candidates: offered.csv}}"));
        List<Results.Row> rows = results.Rows("new_stations.csv");

        Assert.Equal(["3 610000 variance", "1 501522 variance"], rows.Select(row => $"{row["point"]} {row["x"]} {row.Text("goal")}"));
        Assert.Equal(1, rows[0]["before"], 1e-9);
        Assert.True(rows[0]["gain"] > 20 * rows[1]["gain"] && rows[1]["gain"] > 0);
        Assert.Contains("offered.csv, row 2", results.Warnings);
    }

    [Theory]
    [InlineData("zones: {}", "zones: this needs 'targets'")]
    [InlineData($"{Few}zones: {{file: regions.geojson, name: regoin}}", "has no attribute 'regoin'. Did you mean 'region'?")]
    [InlineData($"{Few}zones: {{name: region}}", "zones.name: this names an attribute of 'zones.file'")]
    [InlineData($"{Few}zones: {{}}\nblock: {{radius: 100}}", "Remove 'block'")]
    [InlineData($"{Few}zones: stations.csv", "stations.csv is not GeoJSON")]
    [
        InlineData(
            "targets: {cell: 20, rasters: {altitude: altitude_1km.tif}}\nzones: {}",
            "joint realisations take at most 25,000,000 cells"
        ),
    ]
    [InlineData($"{Few}new_stations: 4", "there are only 3 usable candidates")]
    [InlineData($"{Few}new_stations: {{count: 1, goal: misclassification}}", "no response has 'classes'")]
    public void A_question_that_cannot_be_answered_is_refused(string more, string message) => AssertRefused(Geo(Given + more), message);

    [Fact]
    public void Zones_that_hold_no_target_fail_the_job()
    {
        WriteZones(("a", 0.3, 0.31, 0.3, 0.31));
        Files.Write("cells.csv", "x,y\n0.1,0.1\n");

        Assert.Contains(
            "None of the points that have a result lies in a zone of zones.geojson",
            Assert.Throws<InputException>(
                () => Run(Geo($"{Exponential}targets: cells.csv\nzones: zones.geojson", responses: "z ~ 1", data: Data))
            ).Message
        );
    }

    private static Results.Row Figure(Results results, string zone, string quantity, string name = "") =>
        results.Rows("zones.csv").Single(row => (row.Text("zone"), row.Text("quantity"), row.Text("class")) == (zone, quantity, name));

    private void WriteZones(params (string Name, double Left, double Right, double Bottom, double Top)[] boxes) =>
        Files.Write(
            "zones.geojson",
            JsonSerializer.Serialize(
                new
                {
                    type = "FeatureCollection",
                    features = boxes.Select(box => new
                    {
                        type = "Feature",
                        properties = new { NAME = box.Name },
                        geometry = new
                        {
                            type = "Polygon",
                            coordinates = new double[][][]
                            {
                                [[box.Left, box.Bottom], [box.Right, box.Bottom], [box.Right, box.Top], [box.Left, box.Top]],
                            },
                        },
                    }),
                }
            )
        );
}
