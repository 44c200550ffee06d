using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses.Patterns;

/// <summary>Inhomogeneous functions are tested against an inhomogeneous null model, and reports claim no more than a test shows.</summary>
public class DefaultNullTests(ITestOutputHelper output) : FireJobs
{
    private const string Trending = "{family: poisson, lambda: 600, varying: {trend: x, coefficients: {x: 3}}}";

    [Fact]
    public void Linhom_seldom_rejects_an_inhomogeneous_Poisson_pattern_unless_it_is_told_to_test_uniformity()
    {
        string job = $"kind: envelope\n{Simulated(Trending, patterns: 20)}by: pattern\nfunctions: [Linhom]\nsimulations: 19\n";
        static int Rejections(Results results) =>
            results.Rows("tests.csv").Count(row => row.Text("test") == "erl" && row["p_value"] <= 0.05);
        Results implied = Run(job);
        Results uniform = Run(job + "null_model: csr");
        output.WriteLine($"Rejections of 20: {Rejections(implied)} by default, {Rejections(uniform)} under csr");

        // A test of size 0.05 rejects more than 4 of 20 with probability 0.003.
        Assert.InRange(Rejections(implied), 0, 4);
        Assert.InRange(Rejections(uniform), 10, 20);
        Assert.Equal("inhomogeneous", implied.Record.GetProperty("job").GetProperty("null_model").GetString());
        Assert.Contains("a varying intensity alone can make it significant", uniform.Warnings);
    }

    [Fact]
    public void The_implied_null_model_still_finds_clusters()
    {
        string events = Simulated("{family: thomas, kappa: 40, scale: 0.01, mu: 5}");
        Assert.All(Run($"kind: envelope\n{events}functions: [Linhom]\nsimulations: 39").Rows("tests.csv"), row =>
            Assert.InRange(row["p_value"], 0, 0.05)
        );
    }

    [Fact]
    public void A_trend_alone_is_not_reported_as_clustering_and_a_bootstrap_bandwidth_names_its_pilot()
    {
        string events = Simulated("{family: poisson, lambda: 3000, varying: {trend: x, coefficients: {x: 7}}}");
        string Report(string job) => File.ReadAllText(Run(job)["report.html"]);

        Assert.Matches("shorter than by chance[^.]*intensity varies", Report($"kind: csr\n{events}simulations: 39"));
        Assert.Contains("This test cannot tell which", Report($"kind: envelope\n{events}simulations: 19"));
        Assert.Contains("pilot estimate, whose bandwidth is 0.125", Report($"kind: intensity\n{events}"));
        Assert.DoesNotContain("pilot estimate", Report($"kind: intensity\n{events}bandwidth: likelihood"));
    }
}
