using ActorGeo.Analyses;
using ActorGeo.Cli.Commands;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Tests.Support;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Tests.Analyses;

/// <summary>Jobs on the first 60 sites of the simulated survey.</summary>
public sealed class DistributionTests : IDisposable
{
    private const string Infected = "formula: infected ~ 1, distribution: binomial, trials: tested";
    private const string Birds = "formula: birds ~ 1, distribution: poisson, exposure: hours";
    private const string Biomass = "formula: biomass ~ 1, distribution: hurdle";
    private const string Seen = "formula: seen ~ 1, distribution: binomial";
    private const string Arsenic = "formula: log(arsenic) ~ 1";
    private const string Unchecked = "validate: none\n";
    private const string AtSites = "targets: sites.csv\n";

    private readonly Scratch _files = new();

    public DistributionTests() =>
        File.WriteAllLines(_files["sites.csv"], File.ReadLines(Checkout.At("examples/survey/sites.csv")).Take(61));

    private List<Results.Row> Sites => new Results(_files.Root).Rows("sites.csv");

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData(Infected, "infected", "tested")]
    [InlineData(Birds, "birds", "hours")]
    [InlineData("formula: fish ~ 1, distribution: negative-binomial, exposure: hours", "fish", "hours")]
    [InlineData(Biomass, "biomass", null)]
    public void The_map_is_of_the_probability_the_rate_or_the_amount_with_its_zeros(string response, string column, string size)
    {
        Results results = Run(response, $"{AtSites}zones: {{realisations: 48}}");
        double mapped = results.Rows("predictions.csv").Average(row => row["mean"]);
        Results.Row zone = results.Rows("zones.csv").Single(row => row.Text("quantity") == "mean");

        // Without the exposure a rate would be nearly twice as high, and without its zeros an amount would be 40% higher.
        Assert.Equal(1, mapped / Sites.Average(site => site[column] / (size is null ? 1 : site[size])), 0.15);
        Assert.InRange(mapped, zone["q025"], zone["q975"]);
        Assert.Equal(Sites.Select(site => site[column]), results.Rows("validation.csv").Select(row => row["observed"]));

        // The standard error of the sd of 60 standard normals is 0.09.
        Assert.Equal(1, results.Rows("validation.csv").Select(row => row["quantile_residual"]).StandardDeviation(), 0.27);
    }

    [Fact]
    public void Yes_and_no_are_one_and_zero_and_have_no_nugget()
    {
        Results words = Run(Seen);
        Change("seen", cell => cell == "yes" ? "1" : "0");
        List<Results.Row> rows = words.Rows("validation.csv");

        Assert.Equal(File.ReadAllText(Run(Seen, Unchecked)["draws.csv"]), File.ReadAllText(words["draws.csv"]));
        Assert.Equal(0, words.Parameter("seen", "kappa")["mean"]);
        Assert.Equal(rows.Average(row => Math.Pow(row["observed"] - row["predicted"], 2)), words.Score("seen", "brier"), 1e-9);
        Assert.Equal(-rows.Average(row => row["log_density"]), words.Score("seen", "log_score"), 1e-9);
    }

    [Fact]
    public void A_censored_value_lies_beyond_its_limit_whether_a_sign_or_a_flag_says_so()
    {
        Results signed = Run(Arsenic, AtSites + Unchecked);
        int column = Column("arsenic");
        _files.Edit("sites.csv", (row, cells) => [.. cells, row == 0 ? "flag" : cells[column][0] == '<' ? "below" : "0"]);
        Change("arsenic", cell => cell.TrimStart('<'));
        IEnumerable<double> gaps = Sites
            .Zip(signed.Rows("predictions.csv"))
            .Where(pair => pair.First.Text("flag") == "below")
            .Select(pair => pair.Second["model_mean"] - Math.Log(pair.First["arsenic"]));

        Assert.Equal(File.ReadAllText(signed["draws.csv"]), File.ReadAllText(Run($"{Arsenic}, censored: flag", Unchecked)["draws.csv"]));

        // Were the limits taken for values, the mean gap would be above zero.
        Assert.InRange(gaps.Average(), -1, -0.25);
    }

    [Fact]
    public void A_smooth_follows_its_curve_beside_groups_and_known_errors()
    {
        Results results = Run("formula: length ~ s(depth) + (1 | boat), standard_error: length_se", Unchecked);
        double level = Sites.Average(site => 3 * Math.Sin(site["depth"] / 15));
        IEnumerable<double> errors = results.Rows("smooths.csv").Select(row => row["mean"] - (3 * Math.Sin(row["value"] / 15) - level));

        // The best straight line is 1.0 away. The boats' effects have an sd of 2, and the errors a mean variance of 0.8.
        Assert.InRange(errors.RootMeanSquare(), 0, 0.5);
        Assert.Equal(2, results.Parameter("length", "sd[boat]")["q500"], 0.7);
        Assert.InRange(results.Parameter("length", "tau2")["q500"], 0, 0.5);
    }

    [Fact]
    public void Folds_that_are_refitted_score_nearly_as_leave_one_out_does()
    {
        Results results = Run(Birds, "validate: {folds: 5}");

        Assert.Equal(-results.Score("birds", "elpd_loo") / 60, results.Score("birds", "log_score"), 0.12);
    }

    [Fact]
    public void A_hurdle_gives_the_same_bytes_from_a_reused_fit_and_on_several_threads()
    {
        string job = Job($"{Biomass}, classes: [20]", "targets: {cell: 20}\nzones: {realisations: 24}\n");
        Results fresh = Results.RunFile(_files.Write("job.yaml", job), _files["earlier"]);
        using var threads = Child.ActorGeo("run", _files["job.yaml"], "--out", _files["threads"], "--threads", "3");
        threads.AssertExit(0);

        new Results(_files["threads"]).AssertSameBytesAs(fresh);
        Results.RunFile(_files.Write("job.yaml", $"{job}reuse: earlier"), _files["later"]).AssertSameBytesAs(fresh);
    }

    [Theory]
    [InlineData(Infected, "infected", "99", false, "row 3: for infected, there are more successes than trials")]
    [InlineData(Infected, "tested", "0", false, "row 3: for infected, the trials must be a whole number")]
    [InlineData(Birds, "birds", "-1", false, "row 3: for birds, a count cannot be negative")]
    [InlineData(Birds, "birds", "2.5", false, "row 3: for birds, a count must be a whole number")]
    [InlineData(Birds, "hours", "0", false, "row 3: for birds, the exposure must be above zero")]
    [InlineData(Birds, "birds", "0", true, "birds is zero in every row")]
    [InlineData(Biomass, "biomass", "-2", false, "row 3: for biomass, an amount cannot be negative")]
    [InlineData(Biomass, "biomass", "4", true, "biomass has no zeros")]
    [InlineData(Seen, "seen", "maybe", false, "'maybe', which is neither yes nor no")]
    [InlineData(Seen, "seen", "yes", true, "every trial of seen is a success")]
    [InlineData(Arsenic, "arsenic", "<1", true, "arsenic is censored in every row")]
    [InlineData("formula: length ~ 1, standard_error: length_se", "length_se", "-1", false, "a standard error cannot be negative")]
    public void Impossible_observations_are_refused(string response, string column, string cell, bool isEverywhere, string message)
    {
        _files.SetCell("sites.csv", 3, Column(column), cell);
        Change(column, own => isEverywhere ? cell : own);

        Assert.Contains(message, Assert.Throws<InputException>(() => Run(response)).Message);
    }

    [Theory]
    [InlineData("formula: I(depth > 50) ~ depth, distribution: binomial", "", "the term 'depth' separates the outcomes")]
    [InlineData("formula: infected ~ 1, distribution: binomial", "", "name the numbers tested as 'trials'")]
    [InlineData("formula: birds ~ 1, distribution: poisson, trials: tested", "", "this goes with 'distribution: binomial'")]
    [InlineData("formula: log(birds) ~ 1, distribution: poisson", "", "takes no transform")]
    [InlineData($"{Birds}, censored: seen", "", "only a normal response can be censored")]
    [InlineData(Birds, "duplicates: average", "cannot be averaged")]
    [InlineData(Birds, $"{AtSites}new_stations: 2", "stations cannot be placed")]
    public void Impossible_models_are_refused(string response, string keys, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Run(response, keys)).Message);

    [Theory]
    [InlineData("seen", "seen ~ 1 binomial")]
    [InlineData("tested infected", "infected ~ 1 binomial tested")]
    [InlineData("hours count", "count ~ 1 poisson hours")]
    [InlineData("arsenic depth", "log(arsenic) ~ 1")]
    [InlineData("depth hours", "depth ~ 1")]
    public void Init_recognises_the_response(string columns, string expected)
    {
        _files.SetCell("sites.csv", 0, Column("birds"), "count");
        int[] kept = [0, 1, .. columns.Split(' ').Select(Column)];
        _files.Edit("sites.csv", (_, cells) => [.. kept.Select(column => cells[column])]);
        InitCommand.Write("bayes", _files["sites.csv"], _files["first.yaml"], ["crs=none"], force: false);
        var job = (BayesSpec)new JobDocument("first.yaml", File.ReadAllText(_files["first.yaml"])).Spec;
        BayesResponseSpec response = job.Responses.Single();

        Assert.Equal(expected, $"{response.Formula} {response.Distribution} {response.Trials}{response.Exposure}".Trim());
        Assert.Null(job.Data.BelowDetection);
        Assert.NotEmpty(new AnalysisCatalog().Open(JobPacker.Pack(_files["first.yaml"])).Description);
    }

    private static string Job(string response, string keys) =>
        "kind: bayes\ndata: {file: sites.csv, crs: none}\nfamily: exponential\nmcmc: {chains: 2, warmup: 150, draws: 100}\n"
        + $"responses: [{{{response}}}]\n{keys}";

    private Results Run(string response, string keys = "") => Results.Run(_files, Job(response, keys));

    private int Column(string name) => Array.IndexOf(File.ReadLines(_files["sites.csv"]).First().Split(','), name);

    private void Change(string name, Func<string, string> change)
    {
        int column = Column(name);
        _files.Edit("sites.csv", (row, cells) => [.. cells.Select((cell, c) => row > 0 && c == column ? change(cell) : cell)]);
    }
}
