using System.Runtime.InteropServices;
using ActorGeo.Tests.Statistics;
using ActorGeo.Tests.Support;
using BitMiracle.LibTiff.Classic;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Analyses;

public class GeostatisticsTests : GeostatisticsJobs
{
    [Theory]
    [InlineData("explore", "summary.csv", "io: quartiles")]
    [InlineData("variogram", "components.csv", "Correlations at structure 1 (linear)")]
    [InlineData("krige", "probabilities.tif", "io: probability of dry")]
    [InlineData("simulate", "surface_exceedance.tif", "io: realisation 3")]
    [Slow]
    public void An_example_runs_without_warnings_and_its_recorded_job_gives_the_same_bytes_on_three_threads(
        string kind,
        string file,
        string figure
    )
    {
        Results results = Run(File.ReadAllText(Files[$"{kind}.yaml"]));
        using var again = Child.ActorGeo(
            "run",
            Files.Write("again.yaml", results.Record.GetProperty("job").GetRawText()),
            "--out",
            Files["again"],
            "--threads",
            "3"
        );
        again.AssertExit(0);

        // The report differs, since it marks defaults.
        static IEnumerable<string> Tables(Results run) => run.Hashes().Where(hash => !hash.StartsWith("report", StringComparison.Ordinal));
        Assert.Equal(Tables(results), Tables(new Results(Files["again"])));
        Assert.Equal("", results.Warnings);
        Assert.True(File.Exists(results[file]));
        Assert.Contains($"alt=\"{figure}\"", File.ReadAllText(results["report.html"]));
    }

    [Fact]
    public void Results_on_the_datas_scale_are_those_of_a_lognormal()
    {
        Results results = Run(Geo(Given + Few, responses: "{formula: log(io) ~ altitude, classes: [2, 3]}"));
        Results.Row row = results.Rows("predictions.csv")[0];
        var expected = new LogNormal(row["model_mean"], row["model_sd"]);

        Assert.Equal(expected.Mean, row["mean"], 1e-12);
        Assert.Equal(expected.StdDev, row["sd"], 1e-12);
        Assert.Equal(expected.InverseCumulativeDistribution(0.975), row["q975"], 1e-9);
        Assert.Equal(
            expected.CumulativeDistribution(3) - expected.CumulativeDistribution(2),
            results.Rows("probabilities.csv")[1]["probability"],
            1e-9
        );
        Assert.Equal(1 - expected.CumulativeDistribution(3), results.Rows("exceedance.csv")[1]["probability"], 1e-9);
    }

    [Theory]
    [InlineData("")]
    [InlineData("neighbours: 12\n")]
    public void Folds_of_one_row_and_a_held_out_row_give_what_leave_one_out_gives(string search)
    {
        List<Results.Row> Validate(string method) => Run(Geo($"{Given}{search}validate: {method}")).Rows("validation.csv");
        (List<Results.Row> loo, List<Results.Row> folds, List<Results.Row> blocks) = (
            Validate("loo"),
            Validate("{folds: 58}"),
            Validate("{blocks: 40000}")
        );
        File.WriteAllLines(Files["held.csv"], File.ReadLines(Files["stations.csv"]).Take(2));
        Files.Edit("stations.csv", (row, cells) => row == 1 ? null : cells);

        Assert.All(loo.Zip(folds), pair =>
            Assert.Equal(pair.First["predicted"] + pair.First["sd"], pair.Second["predicted"] + pair.Second["sd"], 1e-9)
        );
        Assert.Equal(loo[0]["predicted"], Validate("{file: held.csv}").Single()["predicted"], 1e-9);
        Assert.True(blocks.Average(row => row["sd"]) > 1.1 * loo.Average(row => row["sd"]));
    }

    [Fact]
    public void A_polygon_gives_what_the_same_rectangle_gives_kriged_or_simulated()
    {
        const string Trend = "'ic ~ poly(x, y, 2)'";
        Files.Write(
            "zones.wkt",
            "GEOMETRYCOLLECTION(POINT(1 1), POLYGON((490000 3855000, 510000 3855000, 510000 3865000, 490000 3865000)))"
        );
        Results.Row rectangle = Run(Geo(Given + Few + "block: {width: 20000, height: 10000}", responses: Trend)).Rows("predictions.csv")[0];
        List<Results.Row> kriged = Run(Geo(Given + "block: {polygons: zones.wkt}", responses: Trend)).Rows("predictions.csv");
        Results.Row simulated = Run(Geo(Given + "block: {polygons: zones.wkt}\nrealisations: 1000", "simulate", Trend))
            .Rows("predictions.csv")[1];
        double sd = rectangle["sd"];

        Assert.Equal(double.NaN, kriged[0]["mean"]);
        Assert.Equal(rectangle["mean"], kriged[1]["mean"], 0.1 * sd);
        Assert.Equal(sd, kriged[1]["sd"], 0.03 * sd);
        Assert.Equal(kriged[1]["mean"], simulated["mean"], 4 * sd / Math.Sqrt(1000));
        Assert.Equal(kriged[1]["sd"], simulated["sd"], 4 * sd / Math.Sqrt(2000));
    }

    [Fact]
    public void A_polygon_takes_its_covariates_from_a_raster_and_averages_its_cells()
    {
        const string Response = "ic ~ altitude";
        double points = Run(Geo(Given + "targets: grid775.csv", responses: Response)).Rows("predictions.csv").Average(row => row["mean"]);
        Results island = Run(
            Geo(Given + "block: {polygons: coast.geojson}\ntargets: {rasters: {altitude: altitude_1km.tif}}", responses: Response)
        );

        Assert.Equal(points, island.Rows("predictions.csv").Single()["mean"], 0.05);
    }

    [Fact]
    public void An_unconditional_field_has_the_given_mean_and_the_whole_sill()
    {
        Results results = Run(
            Geo(Given + Few + "conditional: false\nrealisations: 2000\nkeep: 2", "simulate", "{formula: ic ~ 1, mean: 7}")
        );

        Assert.Equal(7, results.Rows("predictions.csv")[0]["mean"], 4 * Math.Sqrt(0.043 / 2000));
        Assert.Equal(Math.Sqrt(0.043), results.Rows("predictions.csv")[0]["sd"], 4 * Math.Sqrt(0.043 / 4000));
        Assert.Equal(6, results.Rows("realisations.csv").Select(row => row["value"]).Distinct().Count());
    }

    [Fact]
    public void A_realisation_depends_on_the_seed_but_not_on_how_many_are_drawn()
    {
        string Kept(string keys) => File.ReadAllText(Run(Geo($"{Given}{Few}keep: 2\n{keys}", "simulate"))["realisations.csv"]);

        Assert.Equal(Kept("realisations: 2"), Kept("realisations: 60"));
        Assert.NotEqual(Kept("realisations: 2"), Kept("realisations: 2\nseed: 2"));
    }

    [Fact]
    public void The_choice_finds_the_direction_of_a_striped_field()
    {
        var random = new Random(1);
        double Stripes(double across) => Math.Sin(13 * across) + Math.Sin(23 * across) + Normal.Sample(random, 0, 0.1);
        string data = Table(Naive.Sites(200, random).Select(site => (site.X, site.Y, Stripes(site.X - site.Y))));

        Assert.Equal(45, Run(Geo("", "variogram", "z ~ 1", data)).Rows("model.csv")[1]["azimuth"], 8.0);
    }

    /// <summary>
    /// In each of these fields a spatial model scores better than the regression, by chance. The gains are 1.1%, 2.5% and 2.2%, and 0.9,
    /// 0.9 and 1.3 standard errors. So a rule of the least CRPS, of 2% alone, or of a wider margin chooses wrongly in one of them.
    /// </summary>
    [Theory]
    [InlineData(16, false, false)]
    [InlineData(14, true, false)]
    [InlineData(8, true, true)]
    public void Noise_gets_a_spatial_model_only_if_it_gains_over_2_percent_and_over_a_standard_error(
        int seed,
        bool gainsTwoPercent,
        bool gainsStandardError
    )
    {
        var random = new Random(seed);
        string data = Table(Naive.Sites(60, random).Select(site => (site.X, site.Y, Normal.Sample(random, 0, 1))));
        Results choice = Run(Geo("", "variogram", "z ~ 1", data));
        Results.Row best = choice.Rows("comparison.csv").MinBy(row => row["crps"]);
        string chosen = choice.Rows("comparison.csv").Single(row => row.Text("chosen") == "true").Text("model");
        string warnings = choice.Warnings;

        // The CRPS of a normal forecast is σ (z (2Φ(z) − 1) + 2φ(z) − 1 / √π).
        static double Crps(double error, double sd)
        {
            double z = error / sd;
            return sd * (z * (2 * Normal.CDF(0, 1, z) - 1) + 2 * Normal.PDF(0, 1, z) - 1 / Math.Sqrt(Math.PI));
        }

        string model = best.Text("model").Replace(" +", ",", StringComparison.Ordinal);
        List<Results.Row> leftOut = Run(Geo($"model: [{model}]\nvalidate: loo", "variogram", "z ~ 1", data)).Rows("validation.csv");
        double[] spatial = [.. leftOut.Select(row => Crps(row["observed"] - row["predicted"], row["sd"]))];

        // The regression predicts each value by the mean of the others, with variance s² n / (n − 1).
        double[] values = [.. leftOut.Select(row => row["observed"])];
        double inflation = values.Length / (values.Length - 1.0);
        double sd = Math.Sqrt(values.Variance() * inflation);
        double[] gains = [.. values.Zip(spatial, (value, loss) => Crps((value - values.Average()) * inflation, sd) - loss)];
        double standardError = gains.StandardDeviation() / Math.Sqrt(gains.Length);

        Assert.Equal(best["crps"], spatial.Average(), 1e-9);
        Assert.True(gains.Average() > 0);
        Assert.Equal((gainsTwoPercent, gainsStandardError), (gains.Average() > 0.02 * spatial.Average(), gains.Average() > standardError));
        bool isSpatial = gainsTwoPercent && gainsStandardError;
        Assert.Equal(isSpatial, chosen != "non-spatial regression");
        Assert.Equal(isSpatial, !warnings.Contains("No spatial model", StringComparison.Ordinal));
    }

    /// <summary>
    /// From R, on gstat's bins: the slope is hᵀW(γ − 0.002) / hᵀWh. W is I, N / h², N / model², or the inverse of the bins' covariance
    /// tr(AₖΣAₗΣ) / 2NₖNₗ; the last two are repeated until they settle. For 'reml', optimize() on the contrasts' likelihood.
    /// </summary>
    [Theory]
    [InlineData("fit: ols", 8.3805769e-7, 1e-7)]
    [InlineData("fit: wls", 8.4815107e-7, 1e-7)]
    [InlineData("fit: cressie", 8.4622274e-7, 2e-5)]
    [InlineData("fit: cressie\nestimator: robust", 8.7253539e-7, 2e-5)]
    [InlineData("fit: gls\nestimator: cloud", 8.7492184e-7, 2e-5)]
    [InlineData("fit: reml\nestimator: kernel", 9.9135429e-7, 1e-3)]
    public void A_fit_keeps_what_is_fixed_and_uses_its_own_weights(string keys, double slope, double tolerance)
    {
        Results results = Run(Geo($"model: [{{family: nugget, sill: 0.002}}, linear]\n{keys}", "variogram"));

        // No two of these slopes are within 2e-3 of each other, and 'gls' after only one round is 2e-4 from its own.
        Assert.Equal(0.002, results.Rows("model.csv")[0]["sill"]);
        Assert.Equal(1, results.Rows("model.csv")[1]["slope"] / slope, tolerance);
    }

    [Fact]
    public void A_robust_cross_variogram_of_proportional_responses_is_proportional()
    {
        Files.Edit("stations.csv", (row, cells) => row == 0 ? cells : [.. cells[..6], $"{-3 * double.Parse(cells[5], null):R}"]);
        List<Results.Row> rows = Run(Geo("estimator: robust\nmodel: nugget", "variogram", "ic ~ 1, it ~ 1")).Rows("variogram.csv");

        Assert.Equal(-3 * rows[0]["gamma"], rows.First(row => row.Text("response") != row.Text("with"))["gamma"], 1e-6);
    }

    [Fact]
    public void Bayes_draws_a_surface_whose_probabilities_add_up()
    {
        Results results = Run(Job(more: "targets: grid775.csv\nwindow: coast.geojson\nsurface: 1500\nvalidate: none", draws: 20));
        using Tiff tiff = Tiff.Open(results["surface_probabilities.tif"], "r");
        float[] Band(int band)
        {
            byte[] tile = new byte[tiff.TileSize()];
            Assert.Equal(tile.Length, tiff.ReadEncodedTile(band, tile, 0, -1));
            return MemoryMarshal.Cast<byte, float>(tile).ToArray();
        }

        float[] totals = [.. Enumerable.Range(0, 9).Select(Band).Aggregate((a, b) => [.. a.Zip(b, (p, q) => p + q)]).Where(float.IsFinite)];

        Assert.NotEmpty(totals);
        Assert.All(totals, total => Assert.Equal(1, total, 1e-6));
    }

    [Fact]
    public void Exploring_summarises_as_R_does_and_names_the_rows_that_look_like_errors()
    {
        Results clean = Run($"kind: explore\ndata: {{{Table([(0, 0, 1), (1, 0, 2), (0, 2, 4), (3, 3, 9)])}}}");
        Results.Row z = clean.Rows("summary.csv").Single(row => row.Text("variable") == "z");
        Files.SetCell("stations.csv", 5, 5, "150");
        Files.SetCell("stations.csv", 9, 2, "386000");
        Files.SetCell("stations.csv", 11, 5, "=cmd()<script>");
        Files.Edit("stations.csv", (row, cells) => row == 2 ? [cells[0], "501522", "3863802", .. cells[3..]] : cells);
        Results faulty = Run($"kind: explore\ndata: {{{Utm}}}\nvariables: ic");

        Assert.Equal((1.75, 3, 5.25), (z["q25"], z["median"], z["q75"]));
        Assert.Equal(22.5 / Math.Pow(9.5, 1.5), z["skewness"], 1e-12);
        Assert.Equal(
            ["9 stray coordinates", "5 isolated extreme", "11 text among numbers", "2 repeated site"],
            faulty.Rows("suspects.csv").Select(row => $"{row["point"]} {row.Text("reason")}")
        );
        Assert.Contains("=cmd()&lt;script&gt;", File.ReadAllText(faulty["report.html"]));
        Assert.DoesNotContain("cmd()<script", File.ReadAllText(faulty["report.html"]));
    }
}
