using ActorGeo.Contracts;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Testing;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Statistics.Patterns;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses.Patterns;

public class RelativeRiskTests(ITestOutputHelper output) : FireJobs
{
    private const string Job =
        "kind: intensity\ndata: {file: events.csv, crs: none}\nwindow: [0, 1, 0, 1]\ntargets: {file: places.csv, crs: none}\n"
        + "relative_risk: {column: kind, cases: case, controls: control, simulations: 39}\n";

    [Fact]
    public void The_risk_is_the_log_ratio_of_plain_densities_and_a_third_type_plays_no_part()
    {
        Event[] events = Simulate(new(1), 600, x => 0.05 + 0.7 * x);
        IEnumerable<string> lines = events.Select(one => $"{one.X},{one.Y},{(one.IsCase ? "case" : "control")}\n");
        Scratch.Write("events.csv", "x,y,kind\n0.9,0.5,another\n0.9,0.51,another\n" + string.Concat(lines));
        Scratch.Write("places.csv", "x,y\n0.1,0.5\n0.9,0.5\n");
        Results results = Run(Job + "bandwidth: 0.15");
        double Density(bool isCase, double x, double y) =>
            events.Where(one => one.IsCase == isCase).Average(one => Math.Exp(-Math.Pow(double.Hypot(one.X - x, one.Y - y) / 0.15, 2) / 2));
        double Risk(double x, double y) => Math.Log(Density(true, x, y) / Density(false, x, y));

        List<Results.Row> rows = results.Rows("relative_risk.csv");
        Results.Row test = results.Rows("tests.csv").Single();
        Assert.All(rows, row => Assert.Equal(Risk(row["x"], row["y"]), row["log_risk"], 1e-6));
        Assert.Equal(events.Average(one => Math.Pow(Risk(one.X, one.Y), 2)), test["statistic"], 1e-6);
        Assert.Equal(0.025, test["p_value"]);
        Assert.Equal([1, 0.025, 0.05], [rows[0]["p_higher"], rows[0]["p_lower"], rows[0]["p_value"]]);
        Assert.Equal([0.025, 1, 0.05], [rows[1]["p_higher"], rows[1]["p_lower"], rows[1]["p_value"]]);
    }

    /// <summary>The places are at 400 groups of events, too far apart to share any.</summary>
    [Fact]
    public void With_a_constant_risk_the_p_value_at_a_place_has_its_nominal_size()
    {
        var random = new RandomStream(2);
        Site[] centres = [.. Enumerable.Range(0, 400).Select(i => new Site((i % 20 + 0.5) / 20, (i / 20 + 0.5) / 20))];
        string Near(Site centre) =>
            $"{centre.X + 0.003 * random.Normal()},{centre.Y + 0.003 * random.Normal()},{(random.Uniform() < 0.4 ? "case" : "control")}\n";
        Scratch.Write("events.csv", "x,y,kind\n" + string.Concat(centres.SelectMany(centre => Enumerable.Repeat(centre, 12)).Select(Near)));
        Scratch.Write("places.csv", "x,y\n" + string.Concat(centres.Select(centre => $"{centre.X},{centre.Y}\n")));

        AssertNominal([.. Run(Job + "bandwidth: 0.003").Rows("relative_risk.csv").Select(row => row["p_value"])]);
    }

    [Fact]
    public void With_a_constant_risk_the_global_test_has_its_nominal_size()
    {
        var random = new RandomStream(3);
        var estimator = new KernelEstimator(Shapes.Square, new(KernelShape.Gaussian, 0.15));
        double PValue(int _)
        {
            ILookup<bool, Site> types = Simulate(random, 40, _ => 0.35).ToLookup(one => one.IsCase, one => new Site(one.X, one.Y));
            var observed = new Pattern([[.. types[true]], [.. types[false]]], 1);
            var labelling = new RandomLabelling(observed);
            Pattern[] all = [observed, .. Enumerable.Range(0, 39).Select(_ => labelling.Simulate(Shapes.Square, random, default))];
            return MonteCarlo.Upper([.. all.Select(one => RelativeRisk.Departure(RelativeRisk.At(estimator, one, one.All, default)))]).P;
        }

        AssertNominal([.. Enumerable.Range(0, 400).Select(PValue)]);
    }

    [Fact]
    public void A_place_far_from_every_event_has_no_risk_and_one_far_from_the_cases_a_finite_one()
    {
        Scratch.Write("events.csv", "x,y,kind\n0.1,0.5,control\n0.1,0.51,control\n0.5,0.5,case\n0.5,0.51,case\n");
        Scratch.Write("places.csv", "x,y\n0.1,0.5\n0.9,0.5\n");
        List<Results.Row> rows = Run(Job + "bandwidth: 0.02").Rows("relative_risk.csv");

        Assert.Equal(Math.Log(1e-6 / (1 + Math.Exp(-0.125))), rows[0]["log_risk"], 1e-6);
        Assert.Equal([double.NaN, double.NaN], [rows[1]["log_risk"], rows[1]["p_value"]]);
    }

    [Fact]
    public void The_map_has_both_tolerance_contours()
    {
        Results results = Run(
            $"kind: intensity\n{Fires}bandwidth: 6000\ntargets: {{cell: 2000}}\n"
                + "relative_risk: {column: cause, cases: lightning, controls: intentional, simulations: 39}"
        );
        string map = File.ReadAllText(results["figures/log-relative-risk.svg"]);
        Assert.Contains("stroke=\"#67001f\"", map);
        Assert.Contains("stroke=\"#053061\"", map);
    }

    [Theory]
    [InlineData("cases: lightning, controls: Lightning}", "two different types")]
    [InlineData("cases: lightnin, controls: intentional}", "no event has the cause 'lightnin'")]
    [InlineData("cases: lightning, controls: intentional}\nkernel: disc", "takes 'gaussian'")]
    public void A_bad_job_is_refused_with_its_reason(string keys, string reason) =>
        Assert.Contains(
            reason,
            Assert.Throws<InputException>(() => Run($"kind: intensity\n{Fires}relative_risk: {{column: cause, {keys}")).Message
        );

    /// <summary>Events that are denser in the west.</summary>
    /// <param name="chance">That an event at some x is a case.</param>
    private static Event[] Simulate(RandomStream random, int count, Func<double, double> chance) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => Math.Pow(random.Uniform(), 1.5))
                .Select(x => new Event(x, random.Uniform(), random.Uniform() < chance(x))),
        ];

    /// <summary>Three standard errors: 13 about 20 rejections, and 0.044 about a mean of 0.5125, or 0.525 for two sides.</summary>
    private void AssertNominal(double[] p)
    {
        output.WriteLine($"{p.Count(one => one <= 0.05)} of {p.Length} rejected, and the mean p is {p.Average():F3}");
        Assert.InRange(p.Count(one => one <= 0.05), 7, 33);
        Assert.InRange(p.Average(), 0.468, 0.569);
    }

    private sealed record Event(double X, double Y, bool IsCase);
}
