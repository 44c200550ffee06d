using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses.Patterns;

/// <summary>The standard errors of <c>ppm</c>, against references that tell them from the errors that one might compute instead.</summary>
public class StandardErrorTests : FireJobs
{
    private const string Coarse = "targets: {cell: 0.25}\nr: {max: 0.1, steps: 10}\n";

    /// <summary>From spatstat's vcov(ppm(X ~ x + y, nd = c(512, 256))), on the same 598 events.</summary>
    [Fact]
    public void A_Poisson_models_come_from_the_Fisher_information()
    {
        Results results = Run(
            "kind: ppm\ndata: {file: part.csv, crs: none}\nwindow: [480000, 560000, 3850000, 3890000]\n"
                + "trend: x + y\nquadrature: 256\nsimulations: 0\ntargets: {cell: 4000}"
        );

        // The information summed over the events, and not integrated, gives 1.759e-6 and 3.842e-6: 2% and 8% away.
        AssertClose([13.740003, 1.7915790e-6, 3.5427048e-6], results.Rows("parameters.csv").Select(row => row["se"]), 2e-4);
    }

    /// <summary>From spatstat's vcov(ppm(X ~ 1, Strauss(0.03), nd = 256)), the asymptotic variance, on the same 300 events.</summary>
    [Fact]
    public void A_Gibbs_models_allow_for_the_dependence_between_events()
    {
        string events = Simulated("{family: strauss, beta: 500, gamma: 0.5, r: 0.03}");
        List<Results.Row> rows = Run($"kind: ppm\n{events}{Coarse}interaction: {{family: strauss, r: 0.03}}\nsimulations: 299")
            .Rows("parameters.csv");

        // The bootstrap errs by 1 / √(2 · 299) = 4%, and this allows three times that.
        // The pseudolikelihood's Hessian, which ignores the dependence, gives 0.0774 and 0.0967: 24% and 31% less.
        AssertClose([6.0875209, -0.6517272], rows.Take(2).Select(row => row["estimate"]), 0.03);
        AssertClose([0.1013611, 0.1406076], rows.Take(2).Select(row => row["se"]), 0.125);
    }

    /// <summary>In the unit square the intercept is log n, whose variance is nearly Var n / n² = 1 / n + ∬ (g − 1).</summary>
    [Fact]
    public void A_cluster_models_add_the_variance_between_clusters_to_the_Poisson_one()
    {
        string events = Simulated("{family: thomas, kappa: 200, scale: 0.012, mu: 1.5}");
        Results results = Run($"kind: ppm\n{events}{Coarse}cluster: thomas\nquadrature: 16\nsimulations: 399");
        List<Results.Row> rows = results.Rows("parameters.csv");
        double Estimate(string name) => rows.Single(row => row.Text("parameter") == name)["estimate"];

        // κ (g − 1) is the normal density of the gap between two siblings. Along each axis the mean gap, 2σ / √π, is lost over the edges.
        double inside = Math.Pow(1 - 2 * Estimate("scale") / Math.Sqrt(Math.PI), 2);
        double poisson = 1 / results.Score("intensity", "events");
        double clusters = inside / Estimate("kappa");

        // The bootstrap errs by 1 / √(2 · 399) = 3.5%, and this allows three times that. Either term alone is over 15% too small.
        AssertClose([Math.Sqrt(poisson + clusters)], [rows[0]["se"]], 0.105);
        Assert.InRange(Math.Sqrt(Math.Max(poisson, clusters) / (poisson + clusters)), 0, 0.85);
    }
}
