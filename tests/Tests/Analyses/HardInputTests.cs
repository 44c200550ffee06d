using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

/// <summary>Each gets the right answer, or a refusal that names the file, the row and the remedy.</summary>
public class HardInputTests : CyprusJobs
{
    private const string NoNugget = "{formula: io ~ altitude, nugget: false, classes: ombrotype}";

    [Theory]
    [InlineData("io ~ altitud", "", "stations.csv has no column 'altitud', which a formula needs. Did you mean 'altitude'?")]
    [InlineData("io ~ 1, log(io) ~ 1", "", "'io' is a response already")]
    [InlineData("io ~ station", "", "58 usable rows are too few for the 58 coefficients")]
    [InlineData("'io ~ x + poly(x, y, 2)'", "", "the term 'x' of io is collinear")]
    [InlineData("io ~ io", "", "the terms give io exactly")]
    [InlineData("{formula: io ~ 1, family: linear}", "", "line 3: responses[0].family: 'linear' is not a bounded family")]
    [InlineData("{formula: io ~ 1, classes: ombrotipo}", "", "Did you mean 'ombrotype'?")]
    [InlineData("{formula: io ~ 1, classes: [3, 2]}", "", "each greater than the one before")]
    [InlineData("{formula: io ~ 1, classes: {breaks: [2, 3], names: [a, b]}}", "", "give 3 different names")]
    [InlineData("{formula: io ~ 1, priors: {phi: [2, 1]}}", "", "priors.phi: give one number to fix it, or [low, high]")]
    [InlineData("{formula: io ~ 1, priors: {nu: 0}}", "", "with values from 0.01 to 20")]
    [InlineData("{formula: io ~ 1, priors: {nugget: half-cauchy}}", "", "only with 'parameterisation: variances'")]
    [InlineData("{formula: log(io) ~ 1, priors: {variance: {range: [0, 2.5]}}}", "", "on the data's own scale")]
    [InlineData(Io, "targets: nowhere.csv", "line 5: targets: ")]
    [InlineData(Io, "targets: {cell: 1000}", "a formula needs 'altitude' at every cell")]
    [InlineData("io ~ 1", "targets: {cell: 0.01}", "the limit is 400,000,000")]
    [InlineData(Io, "targets: {rasters: {altitude: stations.csv}}", "stations.csv is not a GeoTIFF")]
    [InlineData(Io, "window: [3800000, 3900000, 400000, 600000]", "The window does not overlap the data")]
    [InlineData(Io, "crs: 'EPSG:9999'", "'EPSG:9999' is not known")]
    [InlineData(Io, "crs: 'EPSG:4326'", "distances need a projected system")]
    [InlineData(Io, "validate: {blocks: 1e9}", "one block holds all the data")]
    public void A_job_that_cannot_be_answered_is_refused(string responses, string more, string message) =>
        AssertRefused(Job(responses, more), message);

    [Theory]
    [InlineData(7, 4, "0", "stations.csv, Asprokr. Dam (row 7): log(io) needs values above zero")]
    [InlineData(7, 3, "1O5", "stations.csv, row 7 (line 8): '1O5' in column 'altitude' is not a number")]
    [InlineData(7, 3, "1e300", "values beyond 1e60")]
    [InlineData(0, 1, "position", "has no column that looks like x")]
    public void A_bad_cell_is_named(int row, int column, string text, string message)
    {
        Files.SetCell("stations.csv", row, column, text);
        AssertRefused(Job(), message);
    }

    [Fact]
    public void Degenerate_data_is_refused_with_its_cause()
    {
        Files.Edit("stations.csv", (row, c) => row == 0 ? c : [.. c[..5], "17", c[6]]);
        AssertRefused(Job("ic ~ 1"), "ic has the same value in every row");
        AssertRefused(Job("io ~ ic"), "the term 'ic' of io is collinear");
        AssertRefused(Job(data: Utm + ", where: {station: agros}"), "has one site only");
        AssertRefused(Job(data: Utm + ", where: {station: Atlantis}"), "no row of stations.csv matches");
        Files.Write("stations.csv", "x,y,io\n" + string.Concat(Enumerable.Range(0, 4001).Select(i => $"{i},{i % 100},{i}\n")));
        AssertRefused(Job("io ~ 1", "vecchia: 0"), "the limit of exact algebra is 4,000");
    }

    [Fact]
    public void Two_samples_at_one_site_need_a_nugget_or_a_rule()
    {
        File.AppendAllText(Files["stations.csv"], "Agros again,501522,3863802,1015,4.10,18,280\n");
        double Observed(string rule) => Run(Job(NoNugget, data: $"{Utm}, duplicates: {rule}")).Rows("validation.csv")[0]["observed"];

        AssertRefused(Job(NoNugget), "stations.csv: Agros (row 1), Agros again (row 59) share a site");
        Assert.Equal(59, Run(Job()).Rows("validation.csv").Count);
        Assert.Equal((3.9, 4), (Observed("first"), Observed("average")));
    }

    [Fact]
    public void Without_a_nugget_the_prediction_at_a_station_is_its_value_and_its_class()
    {
        Results results = Run(
            Job(
                "{formula: log(io) ~ altitude, nugget: false, classes: ombrotype}, {formula: ic ~ altitude, classes: continentality}",
                "targets: stations.csv"
            )
        );
        Results.Row onBreak = results.Rows("predictions.csv")[2 * 6],
            likeliest = results.Rows("classes.csv")[2 * 6];

        Assert.Equal((2, 2, 0), (onBreak["mean"], onBreak["q025"], onBreak["sd"]));
        Assert.Equal(("dry", 1), (likeliest.Text("class"), likeliest["probability"]));
        Assert.Equal(58, results.Rows("joint_probabilities.csv").Sum(row => row["probability"]), 1e-6);
    }

    [Fact]
    public void A_smooth_covariance_without_a_nugget_reports_its_jitter()
    {
        Results results = Run(Job("{formula: io ~ 1, family: gaussian, nugget: false, priors: {phi: 5e-6}}", "targets: few.csv"));

        Assert.Contains("a jitter of up to 1e−8 was added", results.Warnings);
        Assert.All(results.Rows("predictions.csv"), row => Assert.True(double.IsFinite(row["mean"]) && row["sd"] >= 0));
    }

    [Fact]
    public void A_quartic_trend_on_UTM_coordinates_predicts_as_it_does_near_the_origin()
    {
        double[] Means() => [.. Run(Job("'ic ~ poly(x, y, 4)'", "targets: few.csv")).Rows("predictions.csv").Select(row => row["mean"])];
        double[] far = Means();
        Files.Edit("stations.csv", (row, c) => row == 0 ? c : [c[0], c[1], $"{int.Parse(c[2], null) - 3_860_000}", .. c[3..]]);
        Files.Edit("few.csv", (row, c) => row == 0 ? c : [c[0], $"{int.Parse(c[1], null) - 3_860_000}", c[2]]);

        Assert.Equal(far, Means(), (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Fact]
    public void Rows_with_missing_values_are_dropped_and_listed_and_such_targets_stay_empty()
    {
        Files.SetCell("stations.csv", 3, 4, "-99");
        Files.SetCell("stations.csv", 9, 1, "");
        Files.SetCell("few.csv", 2, 2, "NA");
        Results results = Run(Job(more: "targets: few.csv", data: Utm + ", missing: [-99]"));

        Assert.Equal(
            ["3: io is missing", "9: a coordinate is missing"],
            results.Record.GetProperty("dropped").EnumerateArray().Select(row => $"{row.GetProperty("row")}: {row.GetProperty("reason")}")
        );
        Assert.Equal([1, 2, 4], results.Rows("validation.csv").Take(3).Select(row => row["point"]));
        Assert.Equal([false, true, false], results.Rows("predictions.csv").Select(row => double.IsNaN(row["mean"])));
        Assert.Contains("1 of the 3 points get an empty result", results.Warnings);
    }

    [Fact]
    public void A_factor_enters_by_its_levels_and_an_unknown_level_gets_no_result()
    {
        Files.Edit("stations.csv", (row, c) => [
                .. c,
                row == 0 ? "zone"
                : int.Parse(c[3], null) > 600 ? "upland"
                : "lowland",
            ]);
        Files.Edit("few.csv", (row, c) => [.. c, new[] { "zone", "upland", "lowland", "marsh" }[row]]);
        Results results = Run(Job("log(io) ~ zone", "targets: few.csv"));

        Assert.True(results.Parameter("io", "zone[upland]")["q500"] > 0);
        Assert.Equal([false, false, true], results.Rows("predictions.csv").Select(row => double.IsNaN(row["mean"])));
    }

    [Fact]
    public void Swapped_target_axes_are_suspected()
    {
        Files.Edit("few.csv", (row, c) => row == 0 ? c : [c[1], c[0], c[2]]);
        AssertRefused(Job(more: "targets: few.csv"), "Check for swapped x and y");
    }

    /// <summary>By hand: a 3 by 3 lattice has 12 pairs at distance 1, 8 at √2 and 6 at 2, and each site's nearest is at 1.</summary>
    [Fact]
    public void A_distance_of_exactly_r_counts_in_K_in_G_in_a_lag_and_in_a_search()
    {
        const string Data = "data: {file: lattice.csv, crs: none}\n";
        Files.Write("lattice.csv", "x,y,v\n" + string.Concat(Enumerable.Range(0, 9).Select(i => $"{i % 3},{i / 3},{i * i % 7}\n")));
        Files.Write("few.csv", "x,y\n3,2\n");
        List<Results.Row> curves = Run(
                $"kind: envelope\n{Data}window: [-5, 7, -5, 7]\nfunctions: [K, G]\nr: {{max: 1, steps: 1}}\nsimulations: 0"
            )
            .Rows("functions.csv");
        double At(string function) => curves.Single(row => row.Text("function") == function && row["r"] == 1)["observed"];
        Results kriged = Run(
            $"kind: krige\n{Data}responses: [v ~ 1]\nbins: {{cutoff: 2, count: 2}}\nmodel: {{family: exponential, sill: 1, range: 1}}\nradius: 1\ntargets: few.csv"
        );

        Assert.Equal([144.0 * 24 / (9 * 8), 1], [At("K"), At("G")], (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal([12, 14], kriged.Rows("variogram.csv").Select(row => row["pairs"]));
        Assert.Equal(1, kriged.Rows("predictions.csv").Single()["mean"], 1e-9);
    }

    /// <summary>GDAL 3.6 gives these degrees for (536456.301, 3884205.950).</summary>
    [Fact]
    public void Targets_in_another_system_are_reprojected()
    {
        double Mean(string targets)
        {
            Files.Write("few.csv", targets);
            return Run(
                    $"kind: krige\ndata: {{{Utm}}}\nresponses: [io ~ 1]\nmodel: {{family: exponential, sill: 1, range: 2e4}}\ntargets: few.csv"
                )
                .Rows("predictions.csv")
                .Single()["mean"];
        }

        Assert.Equal(Mean("x,y\n536456.301,3884205.950\n"), Mean("lat,lon\n35°06'N,33°24'E\n"), 1e-6);
    }

    [Fact]
    public void Numbers_that_could_be_degrees_are_planar_only_with_a_warning()
    {
        Files.Edit("stations.csv", (row, c) =>
            row == 0 ? c : [c[0], $"{int.Parse(c[1], null) / 1e5}", $"{int.Parse(c[2], null) / 1e5}", .. c[3..]]
        );

        Assert.Contains("could be degrees", Run(Job(data: "file: stations.csv")).Warnings);
        Assert.DoesNotContain("could be degrees", Run(Job(data: "file: stations.csv, crs: none")).Warnings);
    }

    [Theory]
    [InlineData(Io, 20, "the chains have not mixed well")]
    [InlineData(
        "{formula: log(io) ~ altitude, nugget: false, priors: {phi: [3e-4, 1e-2], nu: 1}}",
        1000,
        "phi is piled against the lower bound"
    )]
    [InlineData("{formula: log(io) ~ altitude, priors: {variance: {range: [2, 2.5]}}}", 1000, "xi2 is piled against the upper bound")]
    [InlineData("{formula: io ~ 1, priors: {phi: [0.01, 0.55]}}", 100, "reciprocal of the coordinates' unit")]
    [InlineData(Io, 10, "too few distinct draws to judge the leave-one-out weights")]
    [InlineData("'boxcox(io, -0.5) ~ altitude'", 100, "no mean or sd on the data's scale")]
    public void A_doubtful_fit_is_warned_of_at_the_top_of_the_report(string response, int draws, string warning)
    {
        string html = File.ReadAllText(Run(Job(response, "targets: few.csv", draws: draws))["report.html"]);
        Assert.InRange(html.IndexOf(warning, StringComparison.Ordinal), 0, html.IndexOf("<h2", StringComparison.Ordinal));
    }

    [Fact]
    public void A_sound_fit_has_no_warning_and_covariates_in_other_units_have_one()
    {
        string job = Job("{formula: ic ~ altitude, priors: {phi: [1e-5, 5.5e-4]}}", "targets: few.csv\nvalidate: none", draws: 2000);
        Assert.Equal("", Run(job).Warnings);
        Files.SetCell("few.csv", 1, 2, "-9999");
        Assert.Contains("Check its units and its missing-value codes", Run(job).Warnings);
    }
}
