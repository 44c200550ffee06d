using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Analyses;

public class BayesTests : CyprusJobs
{
    private const string Few = "targets: few.csv\n";

    /// <summary>Annex VI of Barber (2009): the name, the parameterisation, the prior of the sill or σ², and that of τ².</summary>
    public static TheoryData<string, string, string, string> ThesisVariants =>
        new()
        {
            { "SP1", "variances", "uniform-variance", "uniform-variance" },
            { "SP2", "variances", "uniform-variance", null },
            { "SP3", "variances", "inverse-gamma", "inverse-gamma" },
            { "SP4", "variances", "inverse-gamma", "uniform-variance" },
            { "SP5", "variances", "inverse-gamma", null },
            { "SP6", "variances", "half-cauchy", "half-cauchy" },
            { "SP7", "variances", "half-cauchy", "uniform-variance" },
            { "SP8", "variances", "half-cauchy", null },
            { "W1 and MW1", "sill", "uniform-variance", "" },
            { "W2", "sill", "uniform-variance", null },
            { "RW1 and MRW1", "sill", "uniform-sd", "" },
            { "RW2", "sill", "uniform-sd", null },
            { "W3 and MW2", "sill", "inverse-gamma", "" },
            { "W4", "sill", "inverse-gamma", null },
            { "W5 and MW3", "sill", "half-cauchy", "" },
            { "W6", "sill", "half-cauchy", null },
        };

    /// <summary>The published 95% interval of the slope of log Io is about 0.0006 to 0.001 a metre, whatever the variant.</summary>
    [Theory]
    [MemberData(nameof(ThesisVariants))]
    public void Every_variant_of_the_thesis_runs_and_mixes(string name, string parameterisation, string family, string nugget)
    {
        string Response(string formula, string range, bool withNugget) =>
            $"{{formula: {formula}, nugget: {withNugget}, parameterisation: {parameterisation}, priors: {{phi: [1e-5, 5.5e-4], variance: {{family: {family}, range: {range}}}"
            + (nugget?.Length > 0 ? $", nugget: {nugget}}}}}" : "}}");
        string io = "log(io) ~ altitude";
        Results single = Run(Job(Response(io, "[1, 12]", nugget is not null), "validate: none", draws: 1000));
        Results[] fits = name.Contains('M')
            ?
            [
                single,
                Run(Job($"{Response(io, "[1, 12]", false)}, {Response("ic ~ altitude", "[11, 21]", true)}", "validate: none", draws: 1000)),
            ]
            : [single];

        Assert.Equal(nugget is not null, single.Parameter("io", "tau2")["q500"] > 0);
        Assert.All(fits, fit => Assert.InRange(fit.Parameter("io", "altitude")["q500"], 0.0007, 0.00095));
        Assert.All(fits, fit => Assert.InRange(fit.Rows("parameters.csv").Max(row => row["rhat"]), 0.99, 1.05));
    }

    [Theory]
    [InlineData("exponential")]
    [InlineData("gaussian")]
    [InlineData("powered-exponential")]
    [InlineData("spherical")]
    [InlineData("pentaspherical")]
    [InlineData("circular")]
    [InlineData("rational-quadratic")]
    [InlineData("wave")]
    public void Every_family_predicts_better_than_the_trend_alone(string family)
    {
        // Least squares on altitude leaves a residual sd of 0.2.
        Results results = Run(Job($"{{formula: log(io) ~ altitude, family: {family}}}", draws: 300));
        Assert.InRange(results.Score("io", "rmse"), 0.08, 0.15);
    }

    [Fact]
    public void The_exponential_family_is_the_matern_with_nu_one_half()
    {
        double[] Means(string keys) =>
            [.. Run(Job($"{{formula: ic ~ 1, {keys}}}", Few)).Rows("predictions.csv").Select(row => row["mean"])];
        Assert.Equal(Means("family: exponential"), Means("priors: {nu: 0.5}"), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void The_tables_of_a_joint_model_agree_with_each_other()
    {
        Results results = Run(Job(Joint, Few, draws: 300));
        List<Results.Row> probabilities = results.Rows("probabilities.csv"),
            pairs = results.Rows("joint_probabilities.csv");

        Assert.Equal((3 * 18, 3 * 81), (probabilities.Count, pairs.Count));
        Assert.All(probabilities, margin =>
            Assert.Equal(
                margin["probability"],
                pairs
                    .Where(pair =>
                        pair["point"] == margin["point"]
                        && pair.Text(margin.Text("response") == "io" ? "class" : "with_class") == margin.Text("class")
                    )
                    .Sum(pair => pair["probability"]),
                1e-7
            )
        );
        Assert.All(results.Rows("classes.csv"), likeliest =>
        {
            Results.Row[] own =
            [
                .. probabilities.Where(row => row["point"] == likeliest["point"] && row.Text("response") == likeliest.Text("response")),
            ];
            Assert.Equal(1, own.Sum(row => row["probability"]), 1e-12);
            Assert.Equal(own.MaxBy(row => row["probability"]).Text("class"), likeliest.Text("class"));
            Assert.Equal(
                own.Sum(row => row["probability"] > 0 ? -row["probability"] * Math.Log2(row["probability"]) : 0),
                likeliest["entropy"],
                1e-12
            );
        });
        Assert.All(results.Rows("draws.csv"), d =>
        {
            double alpha = d["ic.alpha[io]"],
                shared = alpha * d["io.xi2"];
            Assert.Equal(d["ic.altitude"] + alpha * d["io.altitude"], d["ic.marginal[altitude]"], 1e-12);
            Assert.Equal(shared, d["ic.coregionalisation[io]"], 1e-12);
            Assert.Equal(alpha * shared + d["ic.sigma2"], d["ic.coregionalisation[ic]"], 1e-12);
            Assert.Equal(shared / Math.Sqrt(d["io.xi2"] * (alpha * shared + d["ic.xi2"])), d["ic.total_correlation[io]"], 1e-12);
            Assert.Equal(shared / Math.Sqrt(d["io.xi2"] * (alpha * shared + d["ic.sigma2"])), d["ic.spatial_correlation[io]"], 1e-12);
        });
        Assert.Equal(results.Rows("draws.csv").Select(d => d["ic.phi"]).Median(), results.Parameter("ic", "phi")["q500"], 1e-15);
        Assert.Equal((0, 2 * 58), (results.Parameter("io", "kappa")["mean"], results.Rows("validation.csv").Count));
    }

    [Fact]
    public void Independent_responses_have_no_alpha_and_each_a_nugget()
    {
        Results results = Run(Job(Joint + ", log(it) ~ altitude", "joint: false"));

        Assert.DoesNotContain(results.Rows("parameters.csv"), row => row.Text("parameter").Contains('['));
        Assert.All(["io", "ic", "it"], response => Assert.True(results.Parameter(response, "kappa")["sd"] > 0));
    }

    [Fact]
    public void Class_bounds_apply_on_the_data_scale()
    {
        Results.Row quantiles = Run(Job("sqrt(io) ~ altitude", Few)).Rows("predictions.csv")[0];
        Results results = Run(
            Job($"{{formula: sqrt(io) ~ altitude, classes: [-1, {quantiles.Text("q025")}, {quantiles.Text("q500")}]}}", Few)
        );

        Assert.Equal([0, 0.025, 0.475, 0.5], results.Rows("probabilities.csv").Take(4).Select(row => row["probability"]), (a, b) =>
            Math.Abs(a - b) < 1e-6
        );
    }

    [Fact]
    public void The_recorded_job_gives_the_same_results_again()
    {
        Results first = Run(Job(Joint, Few)),
            second = Run(first.Record.GetProperty("job").GetRawText());
        Assert.Equal(File.ReadAllText(first["predictions.csv"]), File.ReadAllText(second["predictions.csv"]));
    }

    [Theory]
    [InlineData("{folds: 58}", 0.95, 1.1)]
    [InlineData("{blocks: 40000}", 1.15, 2.5)]
    public void Folds_of_one_score_like_leave_one_out_and_blocks_score_worse(string method, double least, double most)
    {
        Results folded = Run(Job(more: $"validate: {method}", draws: 300)),
            leftOut = Run(Job(draws: 300));

        Assert.InRange(folded.Score("io", "rmse") / leftOut.Score("io", "rmse"), least, most);
        Assert.Equal(leftOut.Score("io", "elpd_loo"), folded.Score("io", "elpd_loo"));
    }

    [Fact]
    public void Held_out_points_are_predicted_as_targets_are()
    {
        Files.Write("held.csv", "x,y,altitude,io\n500000,3860000,600,3\n1,,1,1\n540000,3890000,150,1.5\n");
        Results results = Run(Job(more: Few + "validate: {file: held.csv}"));
        (Results.Row held, Results.Row target) = (results.Rows("validation.csv")[1], results.Rows("predictions.csv")[1]);

        Assert.Equal((3, Math.Log(1.5)), (held["point"], held["observed"]));
        Assert.Equal(target["model_mean"], held["predicted"], 1e-9);
        Assert.Equal(target["model_sd"], held["sd"], 1e-9);
    }

    [Fact]
    public void Degrees_give_the_same_map_as_the_projected_data_even_across_the_180th_meridian()
    {
        const string Fixed = "{formula: ic ~ altitude, nugget: false, priors: {phi: 5e-5, nu: 0.5}}";
        double[] Means(string job) => [.. Run(job).Rows("predictions.csv").Select(row => row["mean"])];
        double[] expected = Means(Job(Fixed, Few));
        Func<Site, Site> toDegrees = CoordinateSystem.FromEpsg(32636).To(CoordinateSystem.LonLat);
        string[] Degrees(string x, string y, double shift) =>
            toDegrees(new(double.Parse(x, null), double.Parse(y, null))) is var at
                ? [$"{Math.IEEERemainder(at.X + shift, 360)}", $"{at.Y}"]
                : null;
        File.Copy(Files["few.csv"], Files["lonlat.csv"]);
        Files.Edit("lonlat.csv", (row, c) => row == 0 ? ["lon", "lat", c[2]] : [.. Degrees(c[0], c[1], 0), c[2]]);
        double[] reprojected = Means(Job(Fixed, "targets: lonlat.csv"));
        Files.Edit("few.csv", (row, c) => row == 0 ? ["lon", "lat", c[2]] : [.. Degrees(c[0], c[1], 147), c[2]]);
        Files.Edit("stations.csv", (row, c) => row == 0 ? ["Longitud", "Latitud", .. c[3..]] : [.. Degrees(c[1], c[2], 147), .. c[3..]]);

        Assert.Equal(expected, reprojected, (a, b) => Math.Abs(a - b) < 1e-5);
        Assert.Equal(expected, Means(Job(Fixed, Few, "file: stations.csv")), (a, b) => Math.Abs(a - b) < 2e-3);
    }

    [Theory]
    [InlineData("{rasters: {altitude: coarse.tif}}", "EPSG:32636")]
    [InlineData("{rasters: {altitude: coarse.tif}}", "EPSG:4326")]
    [InlineData("{rasters: {altitude: coarse.tif}, cell: 6000}", "EPSG:3035")]
    public void GDAL_reads_from_raster_results_what_a_point_there_gets(string targets, string rasterSystem)
    {
        Child.Run(Child.Require("gdalwarp"), "-t_srs", rasterSystem, "-ts", "50", "30", Files["altitude_1km.tif"], Files["coarse.tif"]);
        Results raster = Run(Job(more: $"targets: {targets}\nwindow: coast.geojson\nall_draws: true"));
        double[][] cells =
        [
            .. Child
                .Run(Child.Require("gdal_translate"), "-q", "-of", "XYZ", "-b", "4", raster["predictions.tif"], "/vsistdout/")
                .Split('\n')
                .Where(line => !line.Contains("nan"))
                .Select(line => line.Split(' ').Select(value => double.Parse(value, null)).ToArray()),
        ];
        (double[] cell, string system) = (cells[cells.Length / 2], targets.Contains("cell") ? "EPSG:32636" : rasterSystem);
        string At(string file, params string[] more) =>
            Child.Run(Child.Require("gdallocationinfo"), [.. more, "-valonly", "-l_srs", system, file, $"{cell[0]}", $"{cell[1]}"]);
        Files.Write("cell.csv", $"x,y,altitude\n{cell[0]},{cell[1]},{At(Files["coarse.tif"])}\n");
        Results point = Run(Job(more: $"targets: {{file: cell.csv, crs: '{system}'}}"));

        // The island covers about a third of its bounding box.
        Assert.InRange(cells.Length, 200, 600);
        Assert.Equal(point.Rows("predictions.csv")[0]["q500"], cell[2], 1e-5);
        Assert.Equal(
            point.Rows("probabilities.csv")[3]["probability"],
            double.Parse(At(raster["probabilities.tif"], "-b", "4"), null),
            1e-5
        );
        Assert.Contains("Description = io_semiarid", Child.Run(Child.Require("gdalinfo"), raster["probabilities.tif"]));
    }

    [Fact]
    public void A_cell_size_alone_covers_the_window()
    {
        Results results = Run(Job("ic ~ x + y", "targets: {cell: 10000}\nwindow: [450000, 550000, 3850000, 3900000]"));

        Assert.Contains("Size is 10, 5", Child.Run(Child.Require("gdalinfo"), results["predictions.tif"]));
        Assert.False(File.Exists(results["predictions.csv"]));
    }
}
