using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Times;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Statistics.Patterns;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Tests.Analyses.Patterns;

public class DatedEventTests(ITestOutputHelper output) : FireJobs
{
    private const string Dated = "data: {file: events.csv, crs: none, time: t}\nwindow: [0, 1, 0, 1]\n";

    /// <summary>Under a trend in space and a season, which a test against uniform events would take for interaction.</summary>
    [Theory]
    [InlineData(null)]
    [InlineData("a")]
    public void The_tests_have_their_nominal_size(string from)
    {
        foreach (IGrouping<string, double> p in PValues(600, followers: 0, from))
        {
            output.WriteLine($"{p.Key} rejects {p.Count(one => one <= 0.05)} of {p.Count()}, and has a mean p of {p.Average():F3}");

            // Three standard errors: 16 about 30 rejections, and 0.035 about a mean of 0.5125. Ties make Knox's test conservative.
            Assert.InRange(p.Count(one => one <= 0.05), p.Key == "knox" ? 8 : 14, 46);
            Assert.InRange(p.Average(), 0.477, p.Key == "knox" ? 0.65 : 0.548);
        }
    }

    [Theory]
    [InlineData(null, 16, 20)]
    [InlineData("a", 16, 20)]
    [InlineData("b", 0, 4)]
    public void The_tests_find_that_one_type_follows_another_and_not_the_reverse(string from, int least, int most)
    {
        ILookup<string, double> p = PValues(20, followers: 0.5, from);
        Assert.InRange(p["residuals"].Count(one => one <= 0.05), least, most);
        Assert.InRange(p["knox"].Count(one => one <= 0.05), least, most);
    }

    [Theory]
    [InlineData("from: a, to: b", 1, 0)]
    [InlineData("from: b, to: a", 0, 1)]
    [InlineData("from: b, to: a, symmetric: true", 1, 1)]
    public void A_job_counts_the_pairs_of_its_types_in_their_order(string types, int aFirst, int bFirst)
    {
        Event[] events = Write(Simulate(new(4), followers: 0.5, count: 80));
        int Pairs(string kind) =>
            events.Where(one => one.Kind == kind).Sum(first => events.Count(next => next.Kind != kind && Follows(next, first)));
        static bool Follows(Event next, Event first) =>
            next.T - first.T is > 0 and <= 6 && double.Hypot(next.X - first.X, next.Y - first.Y) <= 0.1;

        Results results = Run($"kind: envelope\n{Dated}knox: {{r: 0.1, t: 6}}\nsimulations: 19\ntypes: {{column: kind, {types}}}");
        Assert.Equal(aFirst * Pairs("a") + bFirst * Pairs("b"), results.Rows("tests.csv")[^1]["statistic"]);
        Assert.All(results.Rows("space_time.csv").Where(row => row["observed"] > 0), row =>
            Assert.Equal(row["observed"] / (row["space"] * row["time"]) - 1, row["excess"], 1e-12)
        );
    }

    /// <summary>The wide kernel is summed on a lattice, and the narrow one directly.</summary>
    [Theory]
    [InlineData(0.2)]
    [InlineData(0.01)]
    public void The_intensity_is_the_plain_sum_with_both_edge_corrections(double sigma)
    {
        Event[] events = Write(Simulate(new(3), followers: 0.5, count: 400));
        Scratch.Write("places.csv", "x,y\n" + string.Concat(events.Take(20).Select(one => $"{one.X + 0.001},{one.Y}\n")));
        Results results = Run(
            $"kind: intensity\n{Dated}period: [0, 105]\nbandwidth: {sigma}\ntime_bandwidth: 8\nper: 2\n"
                + "targets: {file: places.csv, crs: none, times: [3, 60]}"
        );
        static double Mass(double at, double deviation, double end) => Normal.CDF(at, deviation, end) - Normal.CDF(at, deviation, 0);
        double InTime(Event one, double t) => Normal.PDF(one.T, 8, t) / Mass(t, 8, 105);
        double Plain(Results.Row at) =>
            2
            * events.Sum(one => Normal.PDF(one.X, sigma, at["x"]) * Normal.PDF(one.Y, sigma, at["y"]) * InTime(one, at["time"]))
            / (Mass(at["x"], sigma, 1) * Mass(at["y"], sigma, 1));

        // The kernel's mass in the window is held to 0.5% at each edge. The mass in the period at time 3 is 65%.
        Results.Row[] rows = [.. results.Rows("intensity.csv"), .. results.Rows("points.csv")];
        Assert.Equal(40 + 400, rows.Length);
        Assert.All(rows, row => Assert.Equal(Plain(row), row["intensity"], 0.01 * Plain(row) + 1e-9));
        Assert.All(results.Rows("rate.csv"), row => Assert.Equal(events.Sum(one => InTime(one, row["time"])), row["rate"], 1e-9));
        Assert.Equal(2 * 400 / 105.0, results.Score("intensity", "mean_intensity"), 1e-12);
    }

    /// <summary>The first two events are 36 hours apart, across a leap day.</summary>
    [Theory]
    [InlineData("2020-02-28 18:00|2020-03-01T06:00:00|2020-03-20", "")]
    [InlineData("28/02/2020 6:00 pm|01/03/2020 06:00|20/03/2020", "")]
    [InlineData("202002281800|202003010600|202003200000", "")]
    [InlineData("43889.75|43891.25|43910", ", date_order: dmy")]
    public void Dates_count_in_days_and_the_recorded_job_runs_again(string times, string order)
    {
        WriteTimes(times);
        string data = $"data: {{file: events.csv, crs: none, time: t{order}}}\nwindow: [0, 1, 0, 1]\n";
        Results Knox(double lag) => Run($"kind: envelope\n{data}knox: {{r: 1, t: {lag}}}\nsimulations: 0");
        Results close = Knox(1.5);
        Results map = Run($"kind: intensity\n{data}bandwidth: 0.3\ntargets: {{cell: 0.25}}");

        Assert.Equal(1, close.Rows("tests.csv")[^1]["statistic"]);
        Assert.Equal(0, Knox(1.499).Rows("tests.csv")[^1]["statistic"]);
        Assert.Equal(["2020-02-28T18:00:00", "2020-03-01T06:00:00", "2020-03-20"], map.Rows("points.csv").Select(row => row.Text("time")));
        foreach ((Results first, string file) in new[] { (close, "space_time.csv"), (map, "intensity.tif") })
        {
            Results again = Run(first.Record.GetProperty("job").GetRawText());
            Assert.Equal(File.ReadAllBytes(first[file]), File.ReadAllBytes(again[file]));
        }
    }

    [Fact]
    public void Only_events_that_share_both_place_and_time_are_repeats_and_a_period_may_take_a_part()
    {
        Scratch.Write("events.csv", "x,y,t\n0.5,0.5,1\n0.5,0.5,2\n0.5,0.5,2\n0.2,0.2,3\n0.3,0.3,\n0.4,0.4,9\n");
        Results results = Run(
            "kind: intensity\ndata: {file: events.csv, crs: none, time: t, duplicates: first, drop_outside: true}\n"
                + "window: [0, 1, 0, 1]\nperiod: [1, 3]\nbandwidth: 0.3\ntargets: {cell: 0.25}"
        );
        Assert.Equal([1, 2, 4], results.Rows("points.csv").Select(row => row["point"]));
    }

    [Theory]
    [InlineData("5|5|5", "envelope", "every event has the same time, 5")]
    [InlineData("1|2|9", "envelope\nperiod: [0, 5]", "lie outside it (row 3). The events run from 1 to 9")]
    [InlineData("1|2|9", "intensity\nperiod: [9, 0]", "the earlier first")]
    [InlineData("1|2|9", "envelope\nperiod: [2020-01-01, 2021-01-01]", "is not a number, as the times in column 't' are")]
    [InlineData("01/02/2020|03/04/2020|05/06/2020", "envelope", "Set 'data.date_order'")]
    [InlineData("1|2|9", "envelope\nfunctions: [Kst, L]", "a job of their own")]
    [InlineData("1|2|9", "envelope\nnull_model: csr", "permutes the times")]
    [InlineData("1|2|9", "envelope\nt: 20", "does not fit the period")]
    [InlineData("1|2|9", "intensity\ntargets: {times: [10]}", "makes no forecast")]
    [InlineData("1|2|9", "csr", "does not use times")]
    public void A_bad_job_is_refused_with_its_reason(string times, string job, string reason)
    {
        WriteTimes(times);
        Assert.Contains(reason, Assert.Throws<InputException>(() => Run($"kind: {job}\n{Dated}")).Message);
    }

    [Theory]
    [InlineData("envelope\nfunctions: [Kst]")]
    [InlineData("envelope\nknox: {r: 1, t: 1}")]
    [InlineData("intensity\nperiod: [0, 1]")]
    [InlineData("intensity\ntargets: {times: [1]}")]
    public void The_keys_of_time_need_a_column_of_times(string job) =>
        Assert.Contains("'data.time'", Assert.Throws<InputException>(() => Run($"kind: {job}\n{Fires}")).Message);

    private void WriteTimes(string times) =>
        Scratch.Write("events.csv", "x,y,t\n" + string.Concat(times.Split('|').Select((time, i) => $"0.{2 + i},0.{3 + 2 * i},{time}\n")));

    private Event[] Write(Event[] events)
    {
        Scratch.Write("events.csv", "x,y,t,kind\n" + string.Concat(events.Select(one => $"{one.X},{one.Y},{one.T},{one.Kind}\n")));
        return events;
    }

    /// <summary>Events of two types, denser in the west and in the middle of the period.</summary>
    /// <param name="followers">The share of the events of type b that come soon after one of type a, and near it.</param>
    private static Event[] Simulate(RandomStream random, double followers, int count)
    {
        static double Inside(double coordinate) => Math.Clamp(coordinate, 0.002, 0.998);
        double Near(double coordinate) => Inside(coordinate + 0.02 * random.Normal());
        Event Independent(string kind) =>
            new(Inside(Math.Pow(random.Uniform(), 1.5)), random.Uniform(), 50 * (random.Uniform() + random.Uniform()), kind);
        Event After(Event first) =>
            random.Uniform() < followers ? new(Near(first.X), Near(first.Y), first.T + 5 * random.Uniform(), "b") : Independent("b");

        Event[] firsts = [.. Enumerable.Range(0, count / 2).Select(_ => Independent("a"))];
        return [.. firsts, .. firsts.Select(After)];
    }

    /// <summary>Each test's p-values on simulated patterns, from the job's own kernel with 39 permutations.</summary>
    /// <param name="from">The type that is followed; null to take the events as of one type.</param>
    private static ILookup<string, double> PValues(int patterns, double followers, string from)
    {
        var spec = new EnvelopeSpec
        {
            Kind = "envelope",
            Data = null,
            Knox = new() { R = 0.1, T = 6 },
        };
        TestedSurface Test(int seed)
        {
            Event[] events = Simulate(new(1000 + seed), followers, count: 80);
            Event[][] types = from is null ? [events] : [.. events.OrderBy(one => one.Kind != from).Chunk(40)];
            var pattern = new Pattern([.. types.Select(type => Array.ConvertAll(type, one => new Site(one.X, one.Y)))], types.Length - 1);
            var plan = new SpaceTimePlan(
                SiteGroups.Of(Shapes.Square),
                [SiteGroups.Of(pattern)],
                [Array.ConvertAll(types, type => Array.ConvertAll(type, one => one.T))],
                new(0, 105),
                new(0.15, 3, spec.Knox.R),
                new(9, 3, spec.Knox.T),
                Correction.Translation,
                from is not null,
                seed
            );
            StepResult answer = new SpaceTimeKernel(plan).Run(0, 0, Packing.Pack(new Batch(0, 0, 40)), default);
            return new(null, Packing.Unpack<SpaceTimeSummary[]>(answer.Output), spec);
        }

        return Enumerable.Range(0, patterns).SelectMany(seed => Test(seed).Tests).ToLookup(test => test.Name, test => test.Result.P);
    }

    private sealed record Event(double X, double Y, double T, string Kind);
}
