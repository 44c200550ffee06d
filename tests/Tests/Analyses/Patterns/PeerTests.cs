using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses.Patterns;

/// <summary>Figures from spatstat 3.0 on the same events, with 512 pixels a side where it uses pixels.</summary>
public class PeerTests : FireJobs
{
    [Theory]
    [InlineData("K", "correction: translation", 2e-4, 16706691, 61762873, 229239305)]
    [InlineData("pcf", "", 1e-3, 1.3995854, 1.0922487, 1.1364484)]
    [InlineData("Kinhom", "correction: border\nintensity: 9000", 2e-3, 15227081, 56413668, 201271869)]
    [InlineData("Kcross.inhom", Causes + "intensity: 9000", 2e-3, 11581646, 45104305, 183896139)]
    [InlineData("Gcross", Causes, 1e-7, 0.54545455, 0.98333333, 1)]
    public void Summary_functions_match(string function, string keys, double tolerance, double first, double second, double third) =>
        AssertClose(
            [first, second, third],
            Run($"kind: envelope\n{Fires}functions: {function}\nr: {{max: 8000, steps: 4}}\nsimulations: 0\n{keys}")
                .Rows("functions.csv")
                .Where(row => row["step"] is 1 or 2 or 4)
                .Select(row => row["observed"]),
            tolerance
        );

    [Theory]
    [InlineData("{method: diggle, from: 500, to: 4000, steps: 36}", 1626, 100)]
    [InlineData("{method: likelihood, from: 2000, to: 2600, steps: 7}", 2300, 1e-6)]
    [InlineData("{method: cronie-van-lieshout, from: 2000, to: 4000, steps: 21}", 2800, 1e-6)]
    [InlineData("scott", 5370.0628, 1e-4)]
    public void Bandwidths_match(string bandwidth, double expected, double tolerance) =>
        Assert.Equal(
            expected,
            Run($"kind: intensity\n{Fires}targets: {{cell: 1000}}\nbandwidth: {bandwidth}").Score("intensity", "bandwidth"),
            tolerance
        );

    [Theory]
    [InlineData("quartic", 0.24335141, 0.25066973, 0.11658616)]
    [InlineData("disc", 0.22989047, 0.24757436, 0.11722364)]
    public void Intensities_at_the_events_match(string kernel, double first, double second, double third) =>
        AssertClose(
            [first, second, third],
            Run($"kind: intensity\n{Fires}targets: {{cell: 2000}}\nbandwidth: 3000\nper: 1e6\nkernel: {kernel}")
                .Rows("points.csv")
                .Take(3)
                .Select(row => row["intensity"]),
            0.005
        );

    [Fact]
    public void The_tests_of_randomness_and_the_tiles_match()
    {
        Results polygon = Run($"kind: csr\n{Fires}quadrats: [4, 2]\ndirichlet: true\nsimulations: 19"),
            box = Run("kind: csr\ndata: {file: part.csv, crs: none}\nwindow: [480000, 560000, 3850000, 3890000]\nsimulations: 0");
        AssertClose([54.491865, 3.7593844e-09], [polygon.Rows("tests.csv")[0]["statistic"], polygon.Rows("tests.csv")[0]["p_value"]], 1e-6);
        AssertClose([4940541, 7572348.4, 7325633.5], polygon.Rows("dirichlet.csv").Take(3).Select(row => row["area"]), 1e-6);
        AssertClose([2_920_000_000], [polygon.Rows("dirichlet.csv").Sum(row => row["area"])], 1e-9);
        AssertClose([0.96185252, 0.9444558], box.Rows("tests.csv").Skip(1).Select(row => row["statistic"]), 1e-7);
        AssertClose([1221270386], [Run($"kind: envelope\n{Fires}r: 8000\nsimulations: 3").Rows("tests.csv")[0]["statistic"]], 2e-3);
    }

    /// <remarks>The peer's 400 × 400 dummy points leave it a bias of up to 0.02.</remarks>
    [Theory]
    [InlineData("geyer, r: 1500, sat: 2", new[] { -15.761205, 0.14947497 })]
    [InlineData("area-interaction, r: 800", new[] { -15.716964, 0.65984117 })]
    [InlineData("multi-step, r: [500, 1500]", new[] { -15.775214, 0.40837958, 0.15101974 })]
    [InlineData("triplets, r: 1500", new[] { -15.573095, 0.089706982 })]
    [InlineData("multi-strauss, r: 1500, column: cause", new[] { -16.504714, 0.15347795, 0.40470567, -0.12624683, 0.29337904 })]
    public void Gibbs_fits_match(string interaction, double[] expected) =>
        Assert.Equal(
            expected,
            Run($"kind: ppm\n{Fires}simulations: 0\nquadrature: 400\ntargets: {{cell: 4000}}\ninteraction: {{family: {interaction}}}")
                .Rows("parameters.csv")
                .Take(expected.Length)
                .Select(row => row["estimate"]),
            (a, b) => Math.Abs(a - b) < 0.025
        );

    [Theory]
    [InlineData("thomas", 3.8404913e-08, 1300.3235)]
    [InlineData("matern-cluster", 3.9435177e-08, 2416.945)]
    [InlineData("lgcp", 1.112383, 2074.76)]
    public void Cluster_fits_match(string family, double strength, double scale) =>
        AssertClose(
            [strength, scale],
            Run(
                    $"kind: ppm\n{Fires.Replace("none", "none, where: {cause: intentional}", StringComparison.Ordinal)}simulations: 0\ntargets: {{cell: 4000}}\nr: {{max: 8000, steps: 200}}\ncluster: {family}"
                )
                .Rows("parameters.csv")[1..3]
                .Select(row => row["estimate"]),
            1e-3
        );
}
