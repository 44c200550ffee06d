using ActorGeo.Cli.Commands;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Analyses;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cli;

/// <summary>The command as a real process.</summary>
public class CommandLineTests : CyprusJobs
{
    /// <summary>Long enough for each chain to take several steps.</summary>
    private static readonly string LongChains = Job("log(io) ~ altitude", "targets: few.csv\nvalidate: none", draws: 60_000);

    [Fact]
    [Slow]
    public void The_example_gives_the_same_bytes_on_any_number_of_threads()
    {
        Results one = Finish(Files["job.yaml"], "one", "--threads", "1");

        Finish(Files["job.yaml"], "five", "--threads", "5").AssertSameBytesAs(one);
        Assert.Equal(775 * 18, one.Rows("probabilities.csv").Count);
        Assert.InRange(one.Rows("parameters.csv").Select(row => row["ess_bulk"]).Where(double.IsFinite).Min(), 5000, 20_000);
    }

    [Theory]
    [InlineData("KILL", 137)]
    [InlineData("INT", 1)]
    [InlineData("TERM", 1)]
    [Slow]
    public void An_interrupted_run_keeps_earlier_results_and_resumes_to_the_same_bytes(string signal, int status)
    {
        Results earlier = Finish(Files.Write("short.yaml", Job()), "out");
        string parameters = File.ReadAllText(earlier["parameters.csv"]),
            job = Files.Write("test.yaml", LongChains);
        string[] command = ["run", job, "--out", Files["out"], "--threads", "1"];

        // A shell's background job ignores SIGINT, and its children would inherit that.
        using (
            var first =
                signal == "INT" && OperatingSystem.IsLinux()
                    ? new Child("env", ["--default-signal=INT", Child.Dotnet, Child.ActorGeoDll, .. command])
                    : Child.ActorGeo(command)
        )
        {
            first.AwaitError("Sampling: [1-9]");
            first.Signal(signal);
            first.AssertExit(status);
        }

        Assert.Equal(parameters, File.ReadAllText(earlier["parameters.csv"]));
        using var second = Child.ActorGeo(command);
        second.AssertExit(0);
        Assert.Matches(@"Sampling: [1-9] of \d+, resumed", second.Errors);
        new Results(Files["out"]).AssertSameBytesAs(Run(LongChains));
        Assert.False(File.Exists(earlier["validation.csv"]) || Directory.Exists(earlier[".actorgeo"]));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(1500)]
    public void A_full_disk_gives_a_clear_error_and_no_results(int kilobytes)
    {
        // The small disk exists only in a mount namespace of this one process.
        string unshare = Child.Require("unshare"),
            job = Files.Write("test.yaml", Job(Joint, "targets: grid775.csv"));
        Child.RequireRoot();
        Directory.CreateDirectory(Files["disk"]);
        const string Script =
            """mount -t tmpfs -o size=$1k none "$2" || exit 9; "$3" "$4" run "$5" --out "$2"; status=$?; ls "$2"; exit $status""";
        using var run = new Child(
            unshare,
            ["--mount", "sh", "-c", Script, "sh", $"{kilobytes}", Files["disk"], Child.Dotnet, Child.ActorGeoDll, job]
        );

        run.AssertExit(1);
        Assert.Matches("(No space left|disk is full|disk I/O error).*the same command resumes", run.Errors);
        Assert.Equal("", run.Output);
    }

    [Fact]
    public void A_terminal_gets_bars_with_the_time_remaining()
    {
        string script = Child.Require("script"),
            job = Files.Write("test.yaml", Job());
        Assert.SkipUnless(OperatingSystem.IsLinux(), "This uses the options of util-linux.");
        using var run = new Child(
            script,
            ["-qec", $"stty cols 100 rows 30; '{Child.Dotnet}' '{Child.ActorGeoDll}' run '{job}'", "/dev/null"],
            new Dictionary<string, string> { ["TERM"] = "xterm" }
        );

        run.AssertExit(0);
        Assert.Matches(@"Sampling.*100%.*\d\d:\d\d:\d\d", run.Output);
    }

    [Theory]
    [InlineData("run nowhere.yaml", "nowhere.yaml does not exist")]
    [InlineData("run BAD", "bad.yaml, line 5: tragets: unknown key. Did you mean 'targets'?")]
    [InlineData("check BAD", "unknown key")]
    [InlineData("run BAD --threads 0", "--threads takes a number from 1")]
    [InlineData("walk", "actorgeo --help")]
    public void Bad_input_exits_with_2_and_one_line(string arguments, string message)
    {
        string bad = Files.Write("bad.yaml", Job(more: "tragets: few.csv"));
        using var run = Child.ActorGeo([.. arguments.Split(' ').Select(word => word == "BAD" ? bad : word)]);

        run.AssertExit(2);
        Assert.Contains(message, Assert.Single(run.Errors.Split('\n')));
        Assert.False(Directory.Exists(Files["bad-results"]));
    }

    [Fact]
    public void Check_says_what_was_read_and_what_it_will_cost() =>
        Assert.Matches(
            @"(?s)58 of the 58 rows.*Targets: [\d,]+ cells.*Estimate: about \d+ s",
            Child.Run(Child.Dotnet, Child.ActorGeoDll, "check", Files["raster.yaml"])
        );

    [Fact]
    public void A_job_too_large_for_memory_gets_fewer_threads_or_a_refusal_with_the_figure()
    {
        var cost = new Cost(10, 200_000_000, 300_000_000);

        Assert.Equal(2, Budget.For(cost, 8, 900_000_000).Threads);
        Assert.Contains("needs about 500 MB", Assert.Throws<InputException>(() => Budget.For(cost, 8, 400_000_000)).Message);
    }

    private Results Finish(string job, string folder, params string[] more)
    {
        Child.Run(Child.Dotnet, [Child.ActorGeoDll, "run", job, "--out", Files[folder], .. more]);
        return new Results(Files[folder]);
    }
}
