using ActorGeo.Contracts;
using ActorGeo.Statistics.Randomness;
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
        Event[] events = Write(1, 600, 1, x => 0.05 + 0.7 * x);
        File.AppendAllText(Scratch["events.csv"], "0.9,0.5,another,0\n0.9,0.51,another,0\n");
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

    [Fact]
    public void With_a_constant_risk_both_tests_have_their_nominal_size()
    {
        List<double> global = [];
        List<double> local = [];
        for (int seed = 0; seed < 3; seed++)
        {
            Write(100, 40, seed, _ => 0.35);
            Results results = Run(Job + $"bandwidth: 0.15\nby: pattern\nseed: {seed}");
            global.AddRange(results.Rows("tests.csv").Select(row => row["p_value"]));
            local.AddRange(results.Rows("relative_risk.csv").Where(row => row["point"] == 1).Select(row => row["p_value"]));
        }

        foreach (List<double> p in new[] { global, local })
        {
            output.WriteLine($"{p.Count(one => one <= 0.05)} of {p.Count} rejected, and the mean p is {p.Average():F3}");

            // Three standard errors: 11 about 15 rejections, and 0.05 about a mean of 0.51, or 0.525 for two sides.
            Assert.InRange(p.Count(one => one <= 0.05), 4, 26);
            Assert.InRange(p.Average(), 0.46, 0.575);
        }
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

    /// <summary>Writes patterns that are denser in the west, and two places: one in the west, and one in the east.</summary>
    /// <param name="chance">That an event at some x is a case.</param>
    private Event[] Write(int patterns, int count, int seed, Func<double, double> chance)
    {
        var random = new RandomStream(seed);
        Event Draw(int i)
        {
            double x = Math.Pow(random.Uniform(), 1.5);
            return new(x, random.Uniform(), random.Uniform() < chance(x), i % patterns);
        }

        Event[] events = [.. Enumerable.Range(0, patterns * count).Select(Draw)];
        IEnumerable<string> rows = events.Select(one => $"{one.X},{one.Y},{(one.IsCase ? "case" : "control")},{one.Pattern}\n");
        Scratch.Write("events.csv", "x,y,kind,pattern\n" + string.Concat(rows));
        Scratch.Write("places.csv", "x,y\n0.1,0.5\n0.9,0.5\n");
        return events;
    }

    private sealed record Event(double X, double Y, bool IsCase, int Pattern);
}
