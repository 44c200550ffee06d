using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Models;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Testing;
using ActorGeo.Tests.Statistics.Patterns;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Analyses.Patterns;

public class ModelTests : FireJobs
{
    private const string Sloped = "varying: {trend: x + y, coefficients: {x: 1.5, y: -1}}",
        Quick = "targets: {cell: 0.1}\nquadrature: 48\nr: {max: 0.1, steps: 10}\n";

    [Theory]
    [InlineData("{family: poisson, lambda: 900, " + Sloped + "}", "", "", 0)]
    [InlineData(
        "{family: strauss, beta: 700, gamma: 0.4, r: 0.035, " + Sloped + "}",
        "interaction: {family: strauss, r: 0.035}",
        "log_gamma",
        -0.916
    )]
    [InlineData(
        "{family: geyer, beta: 200, gamma: 1.4, r: 0.035, sat: 2, " + Sloped + "}",
        "interaction: {family: geyer, r: 0.035, sat: 2}",
        "log_gamma",
        0.336
    )]
    [InlineData("{family: thomas, kappa: 120, scale: 0.015, mu: 8, " + Sloped + "}", "cluster: thomas", "scale", 0.015)]
    public void Fits_recover_the_parameters_and_their_standard_errors_match_the_spread(
        string process,
        string model,
        string parameter,
        double value
    )
    {
        string job =
            $"kind: ppm\n{Simulated(process, patterns: 30)}trend: x + y\n{Quick.Replace("48", "96", StringComparison.Ordinal)}{model}\n";
        ILookup<string, double> estimates = Run(job + "by: pattern\nsimulations: 0")
            .Rows("parameters.csv")
            .ToLookup(row => row.Text("parameter"), row => row["estimate"]);
        Dictionary<string, double> errors = Run(
                job.Replace("crs: none", "crs: none, where: {pattern: 1}", StringComparison.Ordinal) + "simulations: 39"
            )
            .Rows("parameters.csv")
            .ToDictionary(row => row.Text("parameter"), row => row["se"]);
        foreach ((string name, double truth) in new[] { ("x", 1.5), ("y", -1), (parameter, value) }.Where(one => one.Item1.Length > 0))
        {
            // Each of the two standard deviations has a relative error near 13%.
            Shapes.AssertMean(truth, estimates[name]);
            Assert.Equal(0, Math.Log(errors[name] / estimates[name].StandardDeviation()), 0.6);
        }
    }

    [Fact]
    public void Guans_test_and_the_envelope_have_their_size_and_Guans_has_power_against_a_wrong_trend()
    {
        // Whole jobs would spend their time on reports, so these trials call the kernels.
        static double[][] Trials(Func<Site, double> logIntensity, int count) =>
            [.. Enumerable.Range(1, count).Select(seed => PValues(logIntensity, seed))];
        double[][] right = Trials(site => 5 + 1.5 * site.X - site.Y, 300);
        Shapes.AssertNominal(right.Select(trial => trial[0]));
        Shapes.AssertNominal(right.Select(trial => trial[1]));
        Assert.InRange(Trials(site => 4 + 8 * site.X * (1 - site.X), 20).Count(trial => trial[0] <= 0.1), 17, 20);
    }

    [Fact]
    public void Polynomials_to_degree_six_converge_on_UTM_coordinates_and_are_reported_in_them()
    {
        Results results = Run(
            $"kind: ppm\n{Fires}simulations: 0\ntargets: {{cell: 4000}}\nquadrature: 128\n"
                + $"trend: [{string.Join(", ", Enumerable.Range(1, 6).Select(degree => $"poly(x, y, {degree})"))}]"
        );
        double[] heights = [.. results.Rows("models.csv").Select(row => row["loglik"])];
        Assert.Equal(heights.Where(double.IsFinite).Order(), heights);
        Assert.Equal([3, 6, 10, 15, 21, 28], results.Rows("models.csv").Select(row => row["coefficients"]));
        Assert.Equal("yes", results.Rows("models.csv").MinBy(row => row["aic"]).Text("chosen"));

        results = Run($"kind: ppm\n{Fires}simulations: 0\ntargets: {{cell: 4000}}\nquadrature: 128\ntrend: poly(x, y, 2)");
        (double[] b, Results.Row point) = (
            [.. results.Rows("parameters.csv").Select(row => row["estimate"])],
            results.Rows("residuals.csv")[0]
        );
        (double x, double y) = (point["x"], point["y"]);
        Assert.Equal(Math.Log(point["intensity"]), b[0] + b[1] * x + b[2] * y + b[3] * x * x + b[4] * x * y + b[5] * y * y, 1e-7);
    }

    [Fact]
    public void A_categorical_raster_gives_each_level_its_own_count_over_its_area()
    {
        Grid grid = Grid.Over(new(new(0, 1), new(0, 1)), 4, 1);
        using (var tiff = new GeoTiffWriter(Scratch["soil.tif"], grid, CoordinateSystem.Planar, ["soil"]))
        {
            Array.ForEach([0, 1, 2], cell => tiff.Write(cell, [cell == 1 ? 7 : 3]));
            tiff.Complete();
        }

        Results results = Run(
            $"kind: ppm\n{Simulated("{family: poisson, lambda: 700, varying: soil.tif}")}"
                + "covariates: {soil: soil.tif}\ntrend: factor(soil)\nsimulations: 0\ntargets: {cell: 0.05}"
        );
        double[] x = [.. results.Rows("residuals.csv").Select(row => row["x"])];
        double rich = x.Count(value => value is > 0.25 and < 0.5),
            poor = x.Length - rich;
        AssertClose([Math.Log(poor / 0.5), Math.Log(2 * rich / poor)], results.Rows("parameters.csv").Select(row => row["estimate"]), 1e-6);
        AssertClose([Math.Sqrt(1 / poor), Math.Sqrt(1 / poor + 1 / rich)], results.Rows("parameters.csv").Select(row => row["se"]), 1e-6);
        AssertClose([1 - Math.Exp(-4 * rich * 0.0025)], [Band(results, "probability.tif").At(new(0.3, 0.5))], 1e-6);
        Assert.Equal(poor * Math.Log(2 * poor) + rich * Math.Log(4 * rich) - x.Length, results.Score("intensity", "loglik"), 1e-6);
        Assert.All(["raw", "pearson", "inverse"], kind => Assert.Equal(0, results.Score("intensity", $"{kind}_residual"), 1e-4));
        Assert.Contains("no value in 25% of the window", results.Warnings, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("{family: hardcore, beta: 900, r: 0.035}", "interaction: hardcore")]
    [InlineData("{family: thomas, kappa: 150, scale: 0.008, mu: 5}", "cluster: thomas")]
    public void The_chance_of_an_event_in_a_cell_allows_for_the_interaction(string process, string model)
    {
        Results results = Run(
            $"kind: ppm\n{Simulated(process)}{model}\nsimulations: 19\nquadrature: 128\ntargets: {{cell: 0.05}}\nr: 0.08"
        );
        Site[] events = [.. new Results(Scratch.Root).Rows("points.csv").Select(row => new Site(row["x"], row["y"]))];
        double occupied = Grid.Over(new(new(0, 1), new(0, 1)), 20, 20).Counts(events).Average(count => count > 0 ? 1 : 0),
            chance = Band(results, "probability.tif").Values()[210];
        Assert.Equal(occupied, chance, 0.05);
        Assert.NotEqual(1 - Math.Exp(-events.Length / 400.0), chance, 0.08);
    }

    [Fact]
    public void A_profile_finds_the_range_of_the_interaction()
    {
        Results results = Run(
            $"kind: ppm\n{Simulated("{family: strauss, beta: 600, gamma: 0.2, r: 0.04}")}simulations: 0\nquadrature: 128\n"
                + "targets: {cell: 0.1}\ninteraction: {family: strauss, profile: {from: 0.01, to: 0.07, steps: 13}}"
        );
        Assert.Equal(0.04, results.Rows("parameters.csv")[^1]["estimate"], 1e-9);
        Assert.Equal(13, results.Rows("profile.csv").Count);
    }

    /// <summary>Of Guan's test and of the DCLF test on K, for a plane trend fitted to one Poisson pattern.</summary>
    private static double[] PValues(Func<Site, double> logIntensity, int seed)
    {
        Grid grid = Grid.Over(Shapes.Square.Bounds, 64, 64);
        Site[] events = new Surface(
            grid,
            [.. Enumerable.Range(0, grid.Count).Select(cell => Math.Exp(logIntensity(grid.Centre(cell))))]
        ).Poisson(Shapes.Square, new(-seed));
        (ModelData data, Candidate model) = (
            new(SiteGroups.Of(Shapes.Square), SiteGroups.Of(new Pattern(events)), [], 24),
            new("x + y", null, 0)
        );
        static T[] Replicates<T>(ReplicateKernel<T> kernel, int count) =>
            Packing.Unpack<T[]>(kernel.Run(0, 0, Packing.Pack(new Batch(0, 0, count)), default).Output);
        double[] coefficients = Replicates(new FitKernel(new(data, [model], true)), 1)[0].Coefficients;
        Round[] rounds = Replicates(new BootstrapKernel(new(data, model, 0, coefficients, null, 0.1, 5, [0.15], 0.1, null, seed)), 20);
        return
        [
            MonteCarlo.Upper([.. rounds.Select(round => round.Guan[0])]).P,
            new Envelope([.. rounds.Select(round => round.K)]).Dclf(1).P,
        ];
    }
}
