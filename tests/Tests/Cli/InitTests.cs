using ActorGeo.Cli.Commands;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Tests.Analyses;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Cli;

public class InitTests : CyprusJobs
{
    public static TheoryData<string> Kinds => [.. JobSpec.Kinds.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_first_job_of_every_kind_runs_as_written_and_draws_a_map(string kind)
    {
        string table = kind == "indices" ? Path.Combine(Scratch.Example, "..", "climate", "normals.csv") : Files["stations.csv"];
        InitCommand.Write(kind, table, Files["first.yaml"], kind == "indices" ? ["crs=EPSG:32636"] : [], force: false);
        InitCommand.Write(kind, null, Files["blank.yaml"], [], force: false);
        Results results = Results.RunFile(Files["first.yaml"], Files["out"]);

        // Only a map has a scale bar. A variogram job draws none.
        Assert.Contains(Directory.GetFiles(results["figures"]), figure =>
            kind == "variogram"
                ? figure.Contains("variogram")
                : File.ReadAllText(figure) is var svg && (svg.Contains(" units<") || svg.Contains(" km<"))
        );
        Assert.Equal(kind, new JobDocument("blank.yaml", File.ReadAllText(Files["blank.yaml"])).Spec.Kind);
    }

    [Fact]
    public void Odd_names_stay_text_and_a_likely_code_is_listed()
    {
        Files.SetCell("stations.csv", 0, 4, "Io: #1 \"a\" {b}");
        Files.SetCell("stations.csv", 5, 4, "-9999");
        InitCommand.Write("variogram", Files["stations.csv"], Files["first.yaml"], [], force: false);
        var job = (VariogramSpec)new JobDocument("first.yaml", File.ReadAllText(Files["first.yaml"])).Spec;

        Assert.Equal(("log(`Io: #1 \"a\" {b}`) ~ 1", "-9999"), (job.Responses.Single().Formula, job.Data.Missing.Single()));
    }

    [Fact]
    public void A_censored_column_is_a_measurement_and_gets_its_stand_ins()
    {
        Files.SetCell("stations.csv", 5, 4, "<0.5");
        Files.SetCell("stations.csv", 6, 4, ">9");
        InitCommand.Write("krige", Files["stations.csv"], Files["first.yaml"], [], force: false);
        List<Results.Row> rows = Results.RunFile(Files["first.yaml"], Files["out"]).Rows("validation.csv");

        Assert.Equal([0.25, 9], rows[4..6].Select(row => Math.Round(Math.Exp(row["observed"]), 9)));
    }

    [Fact]
    public void A_file_is_replaced_only_when_that_is_asked_for()
    {
        string before = File.ReadAllText(Files["krige.yaml"]);
        using var refused = Child.ActorGeo("init", "krige", Files["stations.csv"], "--out", Files["krige.yaml"]);
        refused.AssertExit(2);

        Assert.Contains("--force", refused.Errors);
        Assert.Equal(before, File.ReadAllText(Files["krige.yaml"]));
        Assert.Throws<InputException>(() => InitCommand.Write("krige", Files["stations.csv"], Files["stations.csv"], [], force: true));
        InitCommand.Write("krige", Files["stations.csv"], Files["krige.yaml"], [], force: true);
        Assert.Contains("log(io) ~ 1", File.ReadAllText(Files["krige.yaml"]));
    }
}
