using ActorGeo.Analyses.Starting;
using ActorGeo.Client;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Distributions;
using PuppeteerSharp;

namespace ActorGeo.Tests.Analyses;

/// <summary>Jobs with times, and on the sphere.</summary>
public class TimeJobTests : GeostatisticsJobs
{
    private const string Series = "file: simulated-stations.csv, crs: none, time: date";
    private const string World = "file: simulated-world.csv";
    private const string Ozone = "{formula: ozone ~ 1, classes: [85]}";
    private const string ThreeDays = "times: [2024-07-02, 2024-07-09, 2024-07-12]";
    private const string OnSphere = "model: [{family: nugget, sill: 0.04}, {family: exponential, sill: 1, range: 4000000}]\n";

    private const string True = """
        model:
          - {family: nugget, sill: 9}
          - {family: exponential, sill: 64, range: 35000}
          - {family: exponential, sill: 144, range: 35000, time: {family: exponential, range: 3}}

        """;

    public TimeJobTests()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(Scratch.Example, "..", "time"), "*.csv"))
        {
            File.Copy(file, Files[Path.GetFileName(file)]);
        }

        Files.Write("place.csv", "x,y\n45000,35000\n");
    }

    [Fact]
    public void A_list_of_times_a_column_of_them_a_raster_and_its_NetCDF_agree()
    {
        Files.Write("dated.csv", "x,y,date\n45000,35000,2 July 2024\n45000,35000,9 July 2024\n45000,35000,12 July 2024\n");
        var listed = Kriged($"targets: {{file: place.csv, {ThreeDays}}}").Rows("predictions.csv");
        var dated = Kriged("targets: dated.csv").Rows("predictions.csv");
        Results grid = Kriged($"targets: {{cell: 10000, {ThreeDays}}}\nexport: [netcdf]");
        double At(string file, RasterChoice choice) =>
            Raster.Read(new(file, File.ReadAllBytes(grid[file])), choice: choice).At(new(45000, 35000));

        Assert.Equal(["2024-07-02", "2024-07-09", "2024-07-12"], listed.Select(row => row.Text("time")));
        Assert.True(listed[2]["sd"] > 1.2 * listed[1]["sd"]);
        for (int k = 0; k < 3; k++)
        {
            Assert.Equal(listed[k].Text("time"), dated[k].Text("time"));
            Assert.Equal(listed[k]["mean"], dated[k]["mean"], 1e-9);
            Assert.Equal(listed[k]["mean"], At("predictions.tif", new() { Band = 1 + 7 * k }), 1e-4);
            Assert.Equal(listed[k]["sd"], At("predictions.nc", new() { Variable = "ozone_sd", Time = listed[k].Text("time") }), 1e-4);
        }
    }

    [Fact]
    public void Whole_stations_are_left_out_by_default_and_the_last_times_on_request()
    {
        Results stations = Run(Geo(True, responses: "ozone ~ 1", data: Series));
        Results forecast = Run(Geo(True + "validate: {last: 2}", responses: "ozone ~ 1", data: Series));
        string[] lines = File.ReadAllLines(Files["simulated-stations.csv"]);
        File.WriteAllLines(Files["others.csv"], lines.Where(line => !line.StartsWith("S01", StringComparison.Ordinal)));
        File.WriteAllLines(Files["first.csv"], lines[..2]);
        Results without = Run(
            Geo(True + "validate: {file: first.csv}", responses: "ozone ~ 1", data: Series.Replace("simulated-stations", "others"))
        );

        Assert.Equal(without.Rows("validation.csv")[0]["predicted"], stations.Rows("validation.csv")[0]["predicted"], 1e-8);
        Assert.Equal(["2024-07-09", "2024-07-10"], forecast.Rows("validation.csv").Select(row => row.Text("time")).Distinct());
        Assert.Equal(60, forecast.Rows("validation.csv").Count);
    }

    [Fact]
    public void With_no_model_named_the_map_is_nearly_that_of_the_true_one()
    {
        const string Keys = "validate: {method: stations, folds: 5}";
        Results chosen = Run(Geo(Keys, responses: "ozone ~ 1", data: Series));

        Assert.InRange(
            chosen.Score("ozone", "crps") / Run(Geo(True + Keys, responses: "ozone ~ 1", data: Series)).Score("ozone", "crps"),
            0.9,
            1.05
        );
        Assert.Contains(chosen.Rows("model.csv"), row => row["time_range"] is > 1.5 and < 15 || row["speed"] > 0);
    }

    [Fact]
    public void Realisations_are_correlated_through_time_and_give_an_index_and_the_change_of_class()
    {
        // Far from the data, two days have the correlation (64 + 144 / e) / 217 = 0.54, and each side of the known mean is as likely.
        Files.Write("far.csv", "x,y\n200000,160000\n");
        const string Targets = "targets: {file: far.csv, times: [2024-09-01, 2024-09-04]}\nvalidate: none\nzones: {realisations: 4000}";
        Results results = Run(Geo(True + Targets, responses: "{formula: ozone ~ 1, mean: 80, classes: [80]}", data: Series));
        var changes = results.Rows("class_changes.csv");
        var means = results.Rows("zones.csv").FindAll(row => row.Text("quantity") == "mean");

        Assert.Equal(0, changes[0]["probability"]);
        Assert.Equal(Math.Acos((64 + 144 / Math.E) / 217) / Math.PI, changes[1]["probability"], 0.025);
        Assert.Equal(["2024-09-01", "2024-09-04"], means.Select(row => row.Text("time")));
        Assert.All(means, row => Assert.Equal(Math.Sqrt(217), row["sd"], 0.6));
    }

    [Fact]
    public void A_simulation_and_a_zone_have_krigings_mean_and_sd_at_each_time()
    {
        string targets = $"targets: {{file: place.csv, {ThreeDays}}}\n";
        Results kriged = Kriged(targets + "zones: {realisations: 2000}");
        Results simulated = Run(Geo(True + targets + "realisations: 2000", "simulate", Ozone, Series));
        var zones = kriged.Rows("zones.csv").FindAll(row => row.Text("quantity") == "mean");
        foreach ((int k, var exact) in kriged.Rows("predictions.csv").Index())
        {
            Assert.Equal(exact["mean"], simulated.Rows("predictions.csv")[k]["mean"], 0.1 * exact["sd"]);
            Assert.Equal(exact["sd"], simulated.Rows("predictions.csv")[k]["sd"], 0.06 * exact["sd"]);
            Assert.Equal(exact["mean"], zones[k]["mean"], 1e-8);
            Assert.Equal(exact["q975"], zones[k]["q975"], 0.25 * exact["sd"]);
        }
    }

    [Fact]
    public void A_yearly_survey_of_counts_gives_an_index_that_follows_its_years()
    {
        var random = new Random(1);
        IEnumerable<string> Hauls(int year, double rate) =>
            Enumerable.Range(0, 40).Select(_ => $"{random.Next(1000)},{random.Next(1000)},{year},{Poisson.Sample(random, rate)}");
        File.WriteAllLines(Files["survey.csv"], ["x,y,year,fish", .. Hauls(2001, 3), .. Hauls(2003, 12)]);
        Results results = Run(
            Job(
                "{formula: fish ~ factor(year), distribution: poisson}",
                "family: exponential\ntargets: {cell: 200}\nzones: {realisations: 100}\nvalidate: none",
                "file: survey.csv, crs: none, time: year"
            )
        );
        var index = results.Rows("zones.csv").FindAll(row => row.Text("quantity") == "mean");

        Assert.Equal(["2001", "2003"], index.Select(row => row.Text("time")));
        Assert.InRange(index[0]["mean"], 2.2, 4);
        Assert.InRange(index[1]["mean"], 10, 14);
        Assert.InRange(results.Parameter("fish", "lambda")["q500"], 0.01, 0.99);
    }

    [Theory]
    [InlineData("model: [nugget, exponential]", "no structure changes in time")]
    [InlineData("model: [{family: constant}]", "needs a 'time'")]
    [InlineData("model: [{family: exponential, speed: 3, time: exponential}]", "give one of 'time', 'speed' and 'metric'")]
    [InlineData("targets: {cell: 9000, times: [03/04/2024]}", "may be")]
    [InlineData("validate: {last: 9}", "two must be left")]
    [InlineData("targets: {cell: 9000}\nblock: {radius: 5}", "does not go with 'data.time'")]
    public void Keys_that_do_not_suit_times_are_refused(string keys, string message) =>
        AssertRefused(Geo(keys, responses: "ozone ~ 1", data: Series), message);

    [Fact]
    public void One_time_and_two_rows_at_one_place_and_time_are_refused()
    {
        AssertRefused(Geo(True, responses: "ozone ~ 1", data: Series + ", where: {date: 2024-07-03}"), "one time only, 2024-07-03");
        AssertRefused(Geo(True, responses: "io ~ 1"), "needs 'data.time'");
        Files.SetCell("simulated-stations.csv", 31, 3, "2024-07-01");
        AssertRefused(Geo(True, responses: "ozone ~ 1", data: Series), "S01 (row 1), S01 (row 31) share a site and a time");
    }

    [Fact]
    public void On_the_sphere_the_date_line_is_no_edge_and_cells_add_up_to_the_globe()
    {
        Files.Write("two.csv", "lon,lat,z\n179.5,0,1\n0,0,0\n90,89,0\n");
        Files.Write("across.csv", "lon,lat\n-179.5,0\n");
        const string Model = "model: [{family: exponential, sill: 1, range: 200000}]\nvalidate: none\ntargets: across.csv";
        Results across = Run(Geo(Model, responses: "{formula: z ~ 1, mean: 0}", data: "file: two.csv"));
        Results whole = Run(
            Geo(OnSphere + "targets: {cell: 6}\nzones: {realisations: 20}", responses: "{formula: anomaly ~ 1, classes: [0]}", data: World)
        );

        Assert.Equal(Math.Exp(-2 * Sphere.Radius * double.SinPi(0.5 / 180) / 2e5), across.Rows("predictions.csv")[0]["mean"], 1e-9);
        double area = whole.Rows("zones.csv").Where(row => row.Text("quantity") == "area").Sum(row => row["mean"]);
        Assert.Equal(1, area / (4 * Math.PI * Sphere.Radius * Sphere.Radius), 0.005);
        Raster means = Raster.Read(new("predictions.tif", File.ReadAllBytes(whole["predictions.tif"])), choice: new() { Band = 1 });
        double[] weights = [.. Enumerable.Range(0, means.Grid.Count).Select(cell => double.CosPi(means.Grid.Centre(cell).Y / 180))];
        Assert.Equal(
            weights.Select((weight, cell) => weight * means[cell]).Sum() / weights.Sum(),
            whole.Rows("zones.csv")[0]["mean"],
            1e-3
        );
        AssertRefused(Geo("crs: sphere\nmodel: [nugget, circular]", responses: "anomaly ~ 1", data: World), "needs a plane");
    }

    [Fact]
    public void A_posterior_on_the_sphere_covers_the_true_range()
    {
        var phi = Run(Job("anomaly ~ 1", "family: exponential\nvalidate: none", World)).Parameter("anomaly", "phi");

        Assert.InRange(1 / 4e6, phi["q025"], phi["q975"]);
        Assert.True(phi["q975"] < 1 / 1.5e6);
    }

    [Fact]
    public void A_first_job_on_repeat_visits_has_their_times_and_does_not_average_them()
    {
        string job = new StarterJob(
            "krige",
            "simulated-stations.csv",
            [],
            new(),
            text => JobPacker.Pack(Files.Write("init.yaml", text))
        ).Text;

        Assert.Contains("time: \"date\"", job);
        Assert.DoesNotContain("duplicates", job);
    }

    [Fact]
    public void Periods_cut_a_series_into_blocks_of_years()
    {
        IEnumerable<string> rows =
            from year in Enumerable.Range(1990, 7)
            from month in Enumerable.Range(1, 12)
            select $"A,33,35,10,{year},{month},{year - 1980},50";
        File.WriteAllLines(Files["long.csv"], ["station,lon,lat,altitude,year,month,t,p", .. rows]);
        Results results = Run("kind: indices\ndata: {file: long.csv}\nperiods: {years: 3, from: 1991}");

        Assert.Equal(
            ["1991–1993 1991 12", "1994–1996 1994 15"],
            results.Rows("indices.csv").Select(row => $"{row.Text("period")} {row["time"]} {row["annual_t"]}")
        );
    }

    [Fact]
    public async Task The_slider_moves_through_the_times_and_a_place_tells_its_series()
    {
        await using IBrowser browser = await Chromium.Launch();
        IPage page = await browser.NewPageAsync();
        await page.GoToAsync(new Uri(Kriged($"targets: {{cell: 10000, {ThreeDays}}}")["report.html"]).AbsoluteUri);
        await page.FocusAsync(".time input");
        await page.Keyboard.PressAsync("ArrowRight");
        await page.ClickAsync(".pane");
        await page.WaitForFunctionAsync("() => document.querySelector('.readout').textContent.includes('interval')");

        Assert.Equal(
            "ozone: 2024-07-09",
            await page.EvaluateExpressionAsync<string>("document.querySelector('.bar select').selectedOptions[0].text")
        );
        Assert.Matches(
            "(?s)2024-07-02: .*2024-07-09: .*2024-07-12: ",
            await page.EvaluateExpressionAsync<string>("document.querySelector('.readout').textContent")
        );
    }

    private Results Kriged(string keys) => Run(Geo($"{True}validate: none\n{keys}", responses: Ozone, data: Series));
}
