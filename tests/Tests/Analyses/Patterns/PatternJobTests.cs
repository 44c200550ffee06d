using ActorGeo.Contracts;
using ActorGeo.Formats.Rasters;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses.Patterns;

public class PatternJobTests : FireJobs
{
    [Theory]
    [InlineData("envelope\nfunctions: [L, J]\nsimulations: 19", "functions.csv", "upper")]
    [InlineData("csr\nsimulations: 19", "scales.csv", "p_value")]
    [InlineData(
        "intensity\ntargets: {cell: 4000}\nbandwidth: {method: bootstrap, from: 3000, to: 9000, steps: 3, replicates: 4}",
        "bandwidth.csv",
        "criterion"
    )]
    [InlineData("ppm\ntargets: {cell: 4000}\ntrend: x\nsimulations: 9", "lurking.csv", "upper")]
    public void A_level_of_by_gets_the_results_that_where_gives_it(string kind, string file, string column)
    {
        string radii = kind.StartsWith("envelope", StringComparison.Ordinal) ? "\nr: 5000" : "";
        Results all = Run($"kind: {kind}{radii}\n{Fires}by: cause"),
            one = Run($"kind: {kind}{radii}\n{Fires.Replace("none", "none, where: {cause: lightning}", StringComparison.Ordinal)}");
        Assert.Equal(
            one.Rows(file).Select(row => row.Text(column)),
            all.Rows(file).Where(row => row.Text("level") == "lightning").Select(row => row.Text(column))
        );
        Assert.Contains(one.Rows(file), row => row[column] > 0);
    }

    [Theory]
    [InlineData(
        "{family: thomas, kappa: 30, scale: 0.02, mu: 5}",
        "the events are more clustered than under complete spatial randomness at distances of 0.005 to"
    )]
    [InlineData(
        "{family: ssi, n: 150, r: 0.05}",
        "the events are more evenly spaced than under complete spatial randomness at distances of"
    )]
    [InlineData("{family: poisson, lambda: 150}", "the pattern is consistent with complete spatial randomness at all distances up to 0.25")]
    public void The_report_says_what_was_found_and_at_which_distances(string process, string sentence) =>
        Assert.Contains(sentence, File.ReadAllText(Run($"kind: envelope\n{Simulated(process)}")["report.html"]), StringComparison.Ordinal);

    [Fact]
    public void The_L_index_is_the_area_between_the_cross_L_of_two_years_and_the_diagonal()
    {
        Results years = Run($"kind: envelope\n{Fires}l_index: {{column: year, lags: 2}}\nr: {{max: 6000, steps: 12}}\nsimulations: 19");
        Results pair = Run(
            $"kind: envelope\n{Fires}types: {{column: year, from: 2020, to: 2022.0}}\nr: {{max: 6000, steps: 12}}\nsimulations: 19"
        );
        Results.Row index = years.Rows("l_index.csv").Single(row => row["from"] == 2020 && row["lag"] == 2);
        Assert.Equal(5 + 4, years.Rows("l_index.csv").Count);
        Assert.Equal(500 * pair.Rows("functions.csv").Sum(row => row["observed"] - row["r"]), index["observed"], 1e-3);
        Assert.Equal(500 * pair.Rows("functions.csv").Sum(row => row["mean"] - row["r"]), index["mean"], 1e-3);
    }

    [Fact]
    public void Toroidal_shifts_in_a_box_find_that_linked_pairs_attract() =>
        Assert.Equal(
            0.05,
            Run(
                    $"kind: envelope\n{Simulated("{family: linked-pairs, lambda: 80, scale: 0.01}")}types: {{column: type, from: 1, to: 2}}\nnull_model: toroidal-shift\nsimulations: 19"
                )
                .Rows("tests.csv")[1]["p_value"]
        );

    [Fact]
    public void The_symmetric_cross_K_is_the_same_in_both_directions()
    {
        IEnumerable<double> K(string types) =>
            Run($"kind: envelope\n{Fires}functions: Kcross\nr: 9000\nsimulations: 0\ntypes: {{column: cause, {types}}}")
                .Rows("functions.csv")
                .Select(row => row["observed"]);
        AssertClose(
            [.. K("from: lightning, to: intentional, symmetric: true")],
            K("from: intentional, to: lightning, symmetric: true"),
            1e-12
        );
        Assert.NotEqual(K("from: lightning, to: intentional").Last(), K("from: intentional, to: lightning").Last(), 1e3);
    }

    [Fact]
    public void The_variances_of_K_are_written_beside_the_simulated_one()
    {
        Results results = Run(
            $"kind: envelope\n{Simulated("{family: poisson, lambda: 300}")}functions: K\nvariance: true\nr: {{max: 0.05, steps: 2}}\nsimulations: 399"
        );
        Assert.All(["ripley", "lotwick_silverman"], name =>
            Assert.Equal(1, results.Rows("variance.csv")[2][name] / results.Rows("functions.csv")[2]["variance"], 0.3)
        );

        // These two come from one pattern's own pairs, and are right only on average.
        Assert.All(["chetwynd_diggle", "subregions"], name =>
            Assert.InRange(results.Rows("variance.csv")[2][name] / results.Rows("functions.csv")[2]["variance"], 0.25, 4)
        );
    }

    [Theory]
    [InlineData("gaussian")]
    [InlineData("quartic")]
    [InlineData("disc")]
    public void The_intensity_raster_is_never_negative_and_holds_the_events_mass(string kernel)
    {
        Results results = Run($"kind: intensity\n{Fires}kernel: {kernel}\nbandwidth: 700\ntargets: {{cell: 500}}\nper: 250000");
        Raster raster = Band(results, "intensity.tif");
        Assert.InRange(raster.Values().Where(double.IsFinite).Min(), 0, 1e-4);
        Assert.Equal(543, raster.Values().Where(double.IsFinite).Sum(), 10.0);
        Assert.True(double.IsNaN(raster.At(new(505_000, 3_865_000))), "The hole has no value.");
    }

    [Fact]
    public void The_chance_of_exceeding_a_level_agrees_with_the_bands()
    {
        Scratch.Write("places.csv", "x,y\n" + string.Join('\n', Enumerable.Range(0, 40).Select(i => $"{481_000 + 2100 * i},3855000")));
        Results results = Run($"kind: intensity\n{Fires}bandwidth: 4000\nper: 1e6\nexceeds: 0.18\ntargets: places.csv");
        (Results.Row Band, double Chance)[] places =
        [
            .. results.Rows("intensity.csv").Zip(results.Rows("exceedance.csv").Select(row => row["probability"])),
        ];
        Assert.All(places[..38], place =>
            Assert.Equal((place.Band["lower"] > 0.18, place.Band["upper"] <= 0.18), (place.Chance > 0.975, place.Chance < 0.025))
        );
        Assert.All(places[38..], place => Assert.True(double.IsNaN(place.Chance), "It is outside the window."));
        Assert.Equal([false, true], places[..38].Select(place => place.Chance > 0.5).Distinct().Order());
    }

    [Theory]
    [InlineData("intensity\nbandwidth: {from: 20000, to: 30000, steps: 3}\ntargets: {cell: 4000}", "at the lower end of the range, 20,000")]
    [InlineData("intensity\nbandwidth: {from: 500, to: 900, steps: 3}\ntargets: {cell: 4000}", "at the upper end of the range, 900")]
    [InlineData("envelope\nfunctions: Kinhom\nintensity: 400\nsimulations: 0", "isolated event")]
    [InlineData("csr\nsimulations: 0", "dropped 55 rows (outside the window)")]
    [InlineData(
        "ppm\ninteraction: {family: strauss, r: 1500}\ntargets: {cell: 4000}\nquadrature: 64",
        "γ is above 1, which defines no process"
    )]
    [InlineData(
        "ppm\ninteraction: {family: strauss, r: 5}\ntargets: {cell: 4000}\nquadrature: 64\nsimulations: 0",
        "No event, or no pair of events, bears on log_gamma"
    )]
    public void Doubtful_results_come_with_a_warning(string job, string warning) =>
        Assert.Contains(warning, Run($"kind: {job}\n{Fires}").Warnings, StringComparison.Ordinal);

    [Fact]
    public void Events_on_the_boundary_are_inside_and_coincident_ones_are_kept()
    {
        Scratch.Write("few.csv", "x,y\n0,0\n4,0\n0.3,2.7\n1,1\n1,1\n3,3\n");
        Scratch.Write("few.wkt", "POLYGON((0 0, 0 3, 3 0, 0 0))");
        Results results = Run("kind: envelope\ndata: {file: few.csv, crs: none}\nwindow: few.wkt\nfunctions: K\nr: 1\nsimulations: 0");
        Assert.Contains("(outside the window): rows 2, 6", results.Warnings, StringComparison.Ordinal);
        Assert.Contains("1 of the events lies exactly on an earlier one", results.Warnings, StringComparison.Ordinal);
        Assert.Equal(4.5 * 2 / (4 * 3), results.Rows("functions.csv")[0]["observed"], 1e-12);
    }

    [Fact]
    public void A_window_in_degrees_gives_the_results_of_its_projection()
    {
        Results simulated = Run("kind: pattern\nwindow: coast.geojson\nprocess: {family: poisson, lambda: 3e-8}");
        File.Copy(simulated["points.csv"], Scratch["degrees.csv"]);
        double Ratio(string crs) =>
            Run($"kind: csr\ndata: {{file: degrees.csv, crs: 'EPSG:4326'}}\nwindow: coast.geojson\nsimulations: 0\n{crs}")
                .Rows("tests.csv")[1]["statistic"];
        Assert.InRange(simulated.Rows("points.csv").Count, 220, 340);
        Assert.Equal(Ratio("crs: 'EPSG:32636'"), Ratio(""), 1e-4);
    }

    [Fact]
    public void A_levels_name_stays_text()
    {
        Scratch.Edit("part.csv", (row, cells) =>
            row == 0 ? cells : [.. cells[..3], cells[3] == "lightning" ? "=1+1" : "<script>x</script>"]
        );
        Results results = Run($"kind: csr\n{Fires}by: cause\nsimulations: 0");
        Assert.Contains("'=1+1", results.Rows("tests.csv").Select(row => row.Text("level")));
        Assert.DoesNotContain("<script>x", File.ReadAllText(results["report.html"]), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("envelope\nfunctions: Kinhomm", "Did you mean 'Kinhom'?")]
    [InlineData("envelope\nfunctions: Kcross", "needs 'types")]
    [InlineData("envelope\ntypes: {column: cause, from: lightning, to: arson}", "no event has the cause 'arson'")]
    [InlineData("envelope\n" + Causes + "null_model: toroidal-shift", "only a rectangle")]
    [InlineData("envelope\nnull_model: random-labelling", "between two types")]
    [InlineData("envelope\nintensity: 5000\nfunctions: K", "serves the inhomogeneous functions")]
    [InlineData("envelope\nr: 1e6", "does not fit the window")]
    [InlineData("envelope\nsimulations: 99999\nr: {steps: 2000}", "the limit is 50,000,000")]
    [InlineData("envelope\nl_index: cause", "row 1 (line 2): 'intentional' in column 'cause' is not a whole number")]
    [InlineData(
        "envelope\nnull_model: {family: strauss, beta: 1e-7, gamma: 1.2, r: 900}",
        "null_model.gamma: above 1 this defines no process"
    )]
    [InlineData("envelope\nnull_model: {family: ssi, n: 5000, r: 2000}", "the window fills up")]
    [InlineData("envelope\nnull_model: {family: thomas, kappa: 25, scale: 900, mu: 4}", "the limit is 5,000,000")]
    [InlineData("envelope\nnull_model: {family: thomas, kappa: 1e-8, scale: 900}", "'mu' is missing")]
    [InlineData("envelope\nnull_model: {family: poisson, r: 3}", "takes lambda, and not this")]
    [InlineData(
        "envelope\nnull_model: {family: multi-strauss, beta: [1e-7, 1e-7], gamma: [[1, 0.5], [0.2, 1]], r: 900}",
        "a symmetric matrix"
    )]
    [InlineData("csr\nby: x", "levels, and the limit is 100")]
    [InlineData("csr\nby: couse", "Did you mean 'cause'?")]
    [InlineData("csr\nquadrats: [1, 1]", "for 2 to 250,000 quadrats")]
    [InlineData("intensity\nbandwidth: -3", "must be above zero")]
    [InlineData("intensity\nbandwidth: {method: bootstrap, from: 1, to: 9000}", "cannot resolve")]
    [InlineData("intensity\nbandwidth: {method: scott, replicates: 9}", "no use for 'replicates'")]
    [InlineData("intensity\ntargets: {cell: 1}", "which is the limit")]
    [InlineData("ppm\ntrend: slope", "neither x, y nor a covariate")]
    [InlineData("ppm\ntrend: x + poly(x, y, 1)", "a combination of those before it")]
    [InlineData("ppm\ninteraction: {family: hardcore, r: 900}", "part.csv, row")]
    [InlineData("ppm\ninteraction: {family: geyer, r: 900}", "needs 'sat'")]
    [InlineData("ppm\ninteraction: {family: strauss, r: 19000}", "fewer than 5 events")]
    public void A_job_at_fault_is_refused_with_the_reason(string job, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => Run($"kind: {job}\n{Fires}")).Message, StringComparison.Ordinal);

    [Fact]
    public void A_window_that_misses_most_events_is_refused() =>
        Assert.Contains(
            "events are outside the window",
            Assert
                .Throws<InputException>(() =>
                    Run("kind: csr\ndata: {file: part.csv, crs: none}\nwindow: [480000, 490000, 3850000, 3890000]")
                )
                .Message,
            StringComparison.Ordinal
        );
}
