using ActorGeo.Tests.Statistics;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

public class GeostatisticsHardInputTests : GeostatisticsJobs
{
    private const string NoNugget = "model: {family: exponential, sill: 0.04, range: 40000}\n";

    [Theory]
    [InlineData("krige", "model: sperical", "Did you mean 'spherical'")]
    [InlineData("krige", "model: {family: linear, range: 5}", "model[0].range: the linear family has no such parameter")]
    [InlineData("krige", "model: {family: matern, nu: 50}", "out of bounds")]
    [InlineData("krige", "model: {family: nugget, sill: -1}", "give zero, or a number")]
    [InlineData("krige", "model: [nugget, error]", "two kinds of white noise")]
    [InlineData("krige", Given + "fit: ml", "nothing is fitted")]
    [InlineData("krige", "model: linear\nfit: ml", "needs a model with a sill")]
    [InlineData("krige", "block: {radius: 5}", "this needs 'targets'")]
    [InlineData("krige", Few + "block: {width: 5}", "give one of")]
    [InlineData("krige", Few + "surface: 500", "10 to 200,000 points")]
    [InlineData("krige", "neighbours: 1", "at least the coefficients")]
    [InlineData("krige", "targets: {file: few.csv, x: y, y: x}", "swapped")]
    [InlineData("variogram", "bandwidth: 900", "goes with 'estimator: kernel'")]
    [InlineData("variogram", "directions: [0, 180]", "its opposite")]
    [InlineData("variogram", "bins: 500\ndirections: [0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110]\nfit: gls", "the limit of 'gls'")]
    [InlineData("simulate", Few + "keep: 101", "only 100 realisations")]
    [InlineData("simulate", "targets: {rasters: {altitude: altitude_1km.tif}}\nrealisations: 100000", "the limit is 500,000,000")]
    public void A_faulty_or_idle_key_is_refused_with_its_remedy(string kind, string keys, string message) =>
        AssertRefused(Geo(keys, kind), message);

    [Fact]
    public void Data_that_cannot_be_modelled_is_refused_by_its_cause()
    {
        AssertRefused(Geo("", responses: "z ~ 1", data: Table([(0, 0, 1), (1, 0, 1), (0, 1, 1)])), "the same value in every row");
        AssertRefused(Geo("", responses: "z ~ 1", data: Table([(0, 0, 1), (0, 0, 2), (0, 0, 3)])), "one site only");
        AssertRefused(Geo("", responses: "z ~ x + y", data: Table([(0, 0, 1), (1, 0, 2), (0, 1, 4)])), "too few");
        AssertRefused(
            Geo("", responses: "z ~ x + y", data: Table(Enumerable.Range(0, 9).Select(i => ((double)i, 2.0 * i, Math.Sin(i))))),
            "the term 'y'"
        );
        AssertRefused(Geo("", responses: "log(z) ~ 1", data: Table([(0, 0, 1), (1, 0, 0), (0, 1, 4)])), "made.csv, row 2");
        AssertRefused(Geo("model: {family: nugget, sill: [[1, 2], [2, 1]]}", responses: "io ~ 1, ic ~ 1"), "positive semi-definite");
    }

    [Fact]
    public void Two_rows_at_one_site_need_a_nugget_or_a_rule()
    {
        Files.Edit("stations.csv", (row, cells) => row == 2 ? [cells[0], "501522", "3863802", .. cells[3..]] : cells);
        double AtSite(string keys) => Run(Geo(keys + "targets: stations.csv", responses: "io ~ 1")).Rows("predictions.csv")[0]["mean"];

        AssertRefused(Geo(NoNugget), "Agros (row 1), Akhelia (row 2) share a site");
        Assert.Equal(2.9, AtSite(Given), 1e-9);
        Assert.Equal(2.9, AtSite(NoNugget + "duplicates: average\n"), 1e-9);
        Assert.Equal(3.9, AtSite(NoNugget + "duplicates: first\n"), 1e-9);
    }

    [Theory]
    [InlineData("krige")]
    [InlineData("simulate")]
    public void A_datum_on_a_class_bound_is_certainly_in_the_upper_class(string kind)
    {
        Results results = Run(Geo(Given + "targets: stations.csv", kind, "{formula: log(io) ~ altitude, classes: [1.9, 3.9]}"));

        Assert.Equal([0, 0, 1, 0, 1, 0], results.Rows("probabilities.csv").Take(6).Select(row => row["probability"]));
        Assert.All(results.Rows("predictions.csv"), row => Assert.InRange(row["sd"], 0, 1e-7));
    }

    [Fact]
    public void A_fitted_nugget_of_zero_is_raised_when_rows_at_one_site_differ()
    {
        string data = Table([(0, 0, 0.5), .. Enumerable.Range(0, 40).Select(i => ((double)i, 0.0, 2.0 * i))]);
        Results results = Run(Geo("model: [nugget, linear]", "variogram", "z ~ 1", data));

        Assert.Equal(0.125, results.Rows("model.csv")[0]["sill"], 1e-9);
        Assert.Contains("The nugget was raised", results.Warnings);
    }

    [Fact]
    public void Jitter_and_a_fit_at_its_limit_are_reported()
    {
        Assert.Contains("a jitter of up to", Run(Geo("model: {family: gaussian, sill: 1, range: 150000}")).Warnings);
        Assert.Contains(
            "ended at a limit",
            Run(
                Geo(
                    "model: [nugget, spherical]",
                    "variogram",
                    "z ~ 1",
                    Table(Enumerable.Range(0, 40).Select(i => ((double)i, i % 3.0, 2.0 * i)))
                )
            ).Warnings
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("neighbours: 15")]
    public void A_polynomial_trend_gives_the_same_answer_near_four_million_as_near_zero(string search)
    {
        double Rmse(double shift) =>
            Run(
                    Geo(
                        Given + search,
                        responses: "z ~ x * y",
                        data: Table(
                            Naive
                                .Sites(60, new Random(1))
                                .Select(s => (shift + 3000 * s.X, shift + 3000 * s.Y, Math.Sin(9 * s.X) + s.X * s.Y))
                        )
                    )
                )
                .Score("z", "rmse");

        Assert.Equal(Rmse(0), Rmse(4e6), 1e-6);
    }

    [Fact]
    public void Degrees_across_the_date_line_are_projected()
    {
        double Rmse(double west) =>
            Run(
                    Geo(
                        Given,
                        responses: "z ~ 1",
                        data: Table(
                            Naive.Sites(40, new Random(1)).Select(s => (Math.IEEERemainder(west + s.X, 360), s.Y, Math.Sin(5 * s.X))),
                            "EPSG:4326"
                        )
                    )
                )
                .Score("z", "rmse");

        Assert.Equal(Rmse(10), Rmse(179.5), 1e-6);
    }

    [Theory]
    [InlineData("krige")]
    [InlineData("simulate")]
    public void A_target_with_no_data_in_reach_or_no_covariate_gets_an_empty_result(string kind)
    {
        Files.Write("few.csv", "x,y,altitude\n500000,3860000,600\n640000,3790000,150\n470000,3850000,\n");
        Files.SetCell("stations.csv", 7, 4, "NA");
        Results results = Run(Geo(Given + Few + "radius: 30000", kind, Io));

        Assert.Equal([false, true, true], results.Rows("predictions.csv").Select(row => double.IsNaN(row["mean"])));
        Assert.Contains("1 of the 3 points get an empty result, because no observation lies within the search radius", results.Warnings);
        Assert.Contains("dropped 1 row (io is missing): Asprokr. Dam (row 7)", results.Warnings);
    }

    [Fact]
    public void Too_many_observations_for_one_system_are_kriged_from_neighbours()
    {
        string data = Table(Naive.Sites(5001, new Random(1)).Select(s => (s.X, s.Y, Math.Sin(9 * s.X))));
        Results results = Run(Geo("model: [nugget, linear]", responses: "z ~ 1", data: data));

        Assert.Contains("each prediction uses the nearest 64", results.Warnings);
        Assert.InRange(results.Score("z", "r2"), 0.99, 1);
        AssertRefused(Geo("fit: reml\nmodel: [nugget, linear]", responses: "z ~ 1", data: data), "the limit of 'reml' is 4,000");
    }
}
