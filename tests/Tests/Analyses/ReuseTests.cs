using ActorGeo.Analyses.Fits;
using ActorGeo.Contracts;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses;

public class ReuseTests : GeostatisticsJobs
{
    private const string Reuse = "\nreuse: earlier",
        Fitted = "model: [nugget, exponential]\nfit: reml\n";

    public static TheoryData<string, string> Pairs =>
        new()
        {
            {
                Job("log(io) ~ altitude", "validate: {folds: 2}"),
                Job(Io, "validate: {folds: 2}\ntargets: grid775.csv\nzones: {realisations: 20}")
            },
            { Job(Io, $"{Few}variants: {{a: {{}}, b: {{family: exponential}}}}"), Job(Io, $"{Few}family: exponential") },
            {
                Geo("validate: {folds: 2, refit: true}", responses: "io ~ 1"),
                Geo($"{Few}validate: {{folds: 2, refit: true}}", responses: "io~1")
            },
            { Geo(Few, responses: "io ~ 1"), Geo($"{Few}seed: 4\nkeep: 2", "simulate", "io ~ 1") },
            { Geo("fit: cressie", "variogram"), Geo($"{Few}fit: cressie\nneighbours: 20") },
        };

    [Theory]
    [MemberData(nameof(Pairs))]
    public void A_reused_fit_fits_nothing_and_gives_the_bytes_of_a_fresh_run(string earlier, string later)
    {
        Save(earlier);
        Results reused = Run(later + Reuse);

        reused.AssertSameBytesAs(Run(later));
        Assert.DoesNotMatch("Sampling|Refitting|Fitting|Averaging|Comparing scales", reused.Record.GetProperty("seconds").GetRawText());
    }

    /// <summary>The fixtures were saved from these jobs, in version 1 of the format, and gave these means.</summary>
    [Theory]
    [InlineData("bayes", "mcmc: {chains: 1, warmup: 100, draws: 20}", 3.0141236)]
    [InlineData("krige", "", 3.1213707)]
    public void A_fit_of_each_version_of_the_format_opens(string kind, string more, double mean)
    {
        Directory.CreateDirectory(Files["earlier"]);
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", $"fit-1-{kind}.actorgeo"), Files["earlier/fit.actorgeo"]);

        Assert.Equal(mean, Run(Geo($"{Few}{more}{Reuse}", kind, "io ~ altitude")).Rows("predictions.csv")[0]["mean"], 1e-6);
    }

    [Fact]
    public void Other_data_or_another_model_is_refused_with_the_difference()
    {
        Save(Geo(Fitted));

        AssertRefused(Geo(Fitted.Replace("reml", "ml") + Reuse), "another model than this job: 'fit' is ml here, but reml in the fit");
        AssertRefused(
            Geo(Fitted.Replace("exponential", "{family: exponential, range: 9}") + Reuse),
            "'model[1].range' is 9 here, but not given in the fit"
        );
        AssertRefused(Geo(Fitted + Reuse, responses: "io ~ altitude"), "is io ~ altitude here, but log(io) ~ altitude in the fit");
        AssertRefused(Job(more: Reuse), "of the kind variogram, krige or simulate, and a job of the kind bayes cannot use it");
        AssertRefused(Geo(Fitted + Reuse, data: Utm + ", where: {altitude: {max: 1000}}"), "it had 58 usable rows");
        AssertRefused(Geo(Fitted + "reuse: elsewhere"), "Name the results folder of a finished job");
        Files.SetCell("stations.csv", 2, 4, "1.91");
        AssertRefused(Geo(Fitted + Reuse), "in row 2 of stations.csv, io is 1.91, but 1.9 in the fit");
    }

    [Fact]
    public void A_posterior_of_other_priors_or_draws_is_refused()
    {
        Save(Job(more: "validate: none", draws: 20));

        AssertRefused(Job(more: Reuse, draws: 30), "'mcmc.draws' is 30 here, but 20 in the fit");
        AssertRefused(
            Job("{formula: log(io) ~ altitude, priors: {nu: 1}}", Reuse, draws: 20),
            "'responses[0].priors.nu' is 1 here, but not given in the fit"
        );
        AssertRefused(Job(more: "seed: 2" + Reuse, draws: 20), "'seed' is 2 here, but 1 in the fit");
    }

    [Fact]
    public void A_damaged_or_later_file_is_refused()
    {
        byte[] bytes = File.ReadAllBytes(Save(Geo(Given))["fit.actorgeo"]);
        Seeded.Fuzz<InputException>(bytes, 300, damaged => Assert.Equal(bytes.Length, SavedFit.Read("f", damaged).Length * damaged.Length));
        bytes["ActorGeo fit ".Length] = (byte)'2';

        Assert.Contains("saved by a later release", Assert.Throws<InputException>(() => SavedFit.Read("f", bytes)).Message);
    }

    private Results Save(string job) => Results.RunFile(Files.Write("earlier.yaml", job), Files["earlier"]);
}
